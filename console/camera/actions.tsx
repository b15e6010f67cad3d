import type { ReactNode } from "react";
import { Button, ConfirmButton } from "../controls/button.js";
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";
import { valueOf, type Device } from "../lab/device.js";
import { DevicePicker } from "../shell/device-picker.js";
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

async function snapshot(device: string): Promise<void> {
  const { path, verdict, error, warnings } = (await api.camera.saveSnapshot({ device })).recording!;
  if (verdict !== "complete") notify("bad", `The snapshot failed. ${error}`);
  else notify(warnings.length > 0 ? "warn" : "good", [`Saved ${path}`, ...warnings].join(". "));
}

/** What is wanted at a moment's notice. */
export function CameraActions({ camera }: { camera: Device }): ReactNode {
  const device = camera.name;
  return (
    <>
      <DevicePicker kind="camera" />
      <LiveButton camera={camera} />
      {valueOf(camera, "save/recording") ? (
        <Button
          key="stop"
          icon="stop"
          data-record="on"
          onPress={() => api.camera.stopRecording({ device, noWait: true })}
        >
          End recording
        </Button>
      ) : (
        <Button key="start" icon="record" data-record="off" onPress={() => api.camera.startRecording({ device })}>
          Record
        </Button>
      )}
      <Button icon="camera" aria-keyshortcuts="S" onPress={() => snapshot(device)}>
        Snapshot
      </Button>
    </>
  );
}
