import { useRef, type ReactNode } from "react";
import { pluginSource } from "#plugin/form";
import { Button } from "../controls/button.js";
import { Card } from "../controls/parts.js";
import { saveFile } from "../controls/save-file.js";
import { notify } from "../controls/toasts.js";
import { fileStemOf, inReadingOrder, type Design } from "./design.js";

/** The source goes to the browser's PC alone, since the lab takes no code from a client. */
export function SourceCard({ design, folder }: { design: Design; folder: ReactNode }): ReactNode {
  const area = useRef<HTMLTextAreaElement>(null);
  const source = pluginSource(inReadingOrder(design));
  const fileName = `${fileStemOf(design)}.ts`;
  const copy = async (): Promise<void> => {
    area.current!.select();
    // A page that came over plain HTTP from another PC has no clipboard.
    if (!isSecureContext) return notify("warn", "The source is selected. Press Ctrl+C to copy it.");
    await navigator.clipboard.writeText(source);
    notify("good", "The source is copied.");
  };
  const buttons = (
    <span className="row">
      <Button onPress={copy}>Copy</Button>
      <Button
        tone="primary"
        icon="download"
        aria-label={`Download ${fileName}`}
        onPress={() => saveFile(fileName, source)}
      >
        Download
      </Button>
    </span>
  );
  return (
    <Card title="Source" aside={buttons}>
      <p className="hint">
        Save it as <code>{fileName}</code> in {folder}. The form then appears among the plugins. Write what each control
        does into its handler.
      </p>
      <textarea ref={area} className="code" aria-label="The plugin's source" readOnly rows={14} value={source} />
    </Card>
  );
}
