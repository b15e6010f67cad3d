import type { ReactNode } from "react";
import { Button, ConfirmButton } from "../controls/button.js";
import { count } from "../controls/format.js";
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";
import { numberOf, setValues, valueOf, type Device } from "../lab/device.js";
import { DevicePicker } from "../shell/device-picker.js";
import { needsCameraName, useFormat } from "./file-choices.js";
import { useFirstLook } from "./first-look.js";

export function LiveButton({ camera }: { camera: Device }): ReactNode {
  const [isFirstLook, runOn] = useFirstLook(camera);
  const request = { device: camera.name };
  const pause = { icon: "pause", children: "Pause", onPress: () => api.camera.stopAcquisition(request) } as const;
  const isArmed = Boolean(camera.camera?.armedFrames);
  const start = async (): Promise<void> => {
    runOn();
    // A start ends a scan's arming by itself, and leaves a user's in force.
    const { status } = await api.camera.startAcquisition(request);
    if (!status?.armedFrames) return;
    await api.camera.disarmCamera(request);
    await api.camera.startAcquisition(request);
  };
  if (!camera.camera?.acquiring || isArmed || isFirstLook)
    return (
      <Button tone="primary" icon="play" aria-keyshortcuts="L" onPress={start}>
        Go live
      </Button>
    );
  if (!valueOf(camera, "save/recording")) return <Button {...pause} aria-keyshortcuts="L" />;
  return <ConfirmButton {...pause} question="The recording would get no more frames. Pause the camera?" />;
}

async function snapshot(camera: Device): Promise<void> {
  // A camera that is armed takes frames only for whoever armed it.
  const wanted = { newFrame: !camera.camera?.armedFrames, addCameraName: needsCameraName(camera) };
  const { recording, newFrame } = await api.camera.saveSnapshot({ device: camera.name, ...wanted });
  const { path, verdict, error } = recording!;
  const warnings = [...recording!.warnings, ...(newFrame ? [] : ["It is the image that was showing, not a new one."])];
  if (verdict !== "complete") notify("bad", `The snapshot failed. ${error}`);
  else notify(warnings.length > 0 ? "warn" : "good", [`Saved ${path}`, ...warnings].join(". "));
}

function RecordButton({ camera }: { camera: Device }): ReactNode {
  const device = camera.name;
  const { format } = useFormat(camera);
  const record = (): Promise<unknown> =>
    api.camera.startRecording({ device, format, addCameraName: needsCameraName(camera) });
  if (camera.online && valueOf(camera, "save/recording"))
    return (
      <Button
        key="stop"
        icon="stop"
        data-record="on"
        onPress={() => api.camera.stopRecording({ device, noWait: true })}
      >
        End recording
      </Button>
    );
  const start = { icon: "record", "data-record": "off", children: "Record" } as const;
  const oldFrames = camera.camera?.acquiring ? 0 : numberOf(camera, "pretrigger/filled");
  if (oldFrames === 0) return <Button key="start" {...start} onPress={record} />;
  return (
    <ConfirmButton
      {...start}
      question={`The pre-trigger holds ${count(oldFrames)} frames from before the pause. Begin the recording with them?`}
      answers={{
        "Leave them out": () => setValues(camera, { "pretrigger/clear": true }).then(record),
        "Keep them": record,
      }}
    />
  );
}

/** What is wanted at a moment's notice. */
export function CameraActions({ camera }: { camera: Device }): ReactNode {
  return (
    <>
      <DevicePicker kind="camera" />
      <LiveButton camera={camera} />
      <RecordButton camera={camera} />
      <Button icon="camera" aria-keyshortcuts="S" onPress={() => snapshot(camera)}>
        Snapshot
      </Button>
    </>
  );
}
