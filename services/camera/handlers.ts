import type { Handlers } from "#bus";
import type { CameraService, CameraStatus } from "#contract";
import type { Calibrator } from "./calibration/calibrator.js";
import type { CameraValues } from "./camera-values.js";
import type { Camera } from "./camera.js";
import { FeatureList } from "./feature-list.js";
import type { RecorderProxy } from "./recording/recorder-proxy.js";
import type { RecordingRequests } from "./recording/requests.js";

interface Parts {
  camera: Camera;
  values: CameraValues;
  recordings: RecorderProxy;
  requests: RecordingRequests;
  calibrator: Calibrator;
}

export function cameraHandlers({
  camera,
  values,
  recordings,
  requests,
  calibrator,
}: Parts): Handlers<typeof CameraService> {
  const { arming } = camera;
  const featureList = new FeatureList(camera, values.features);
  const withStatus = async (work?: Promise<void>): Promise<{ status: CameraStatus }> => {
    await work;
    return { status: camera.status() };
  };
  return {
    getCamera: () => withStatus(),
    configureCamera: (request) => withStatus(values.configure(request)),
    startAcquisition: ({ scanFrames }) => withStatus(scanFrames > 0 ? arming.startForScan(scanFrames) : camera.start()),
    stopAcquisition: () => withStatus(camera.stop()),
    armCamera: ({ frames }) => withStatus(arming.arm(frames || 1)),
    triggerCamera: async ({ timeoutS }) => ({ frames: await arming.trigger(timeoutS) }),
    disarmCamera: () => withStatus(arming.disarm()),
    startRecording: async (request) => ({ recording: await requests.record(request) }),
    stopRecording: async ({ id, noWait }) => ({ recording: await recordings.stop(id, !noWait) }),
    getRecording: async ({ id, waitS }) => ({ recording: await recordings.get(id, waitS) }),
    saveSnapshot: async (request) => ({ recording: await requests.snapshot(request), newFrame: request.newFrame }),
    logEvent: ({ message }) => recordings.logEvent(message).then(() => ({})),
    listFeatures: ({ offset }) => featureList.page(offset),
    getFeature: async ({ name }) => ({ value: await values.features.get(name) }),
    setFeature: async ({ name, value }) => ({ value: await values.features.set(name, value) }),
    storeCalibration(request) {
      calibrator.store(request);
      return withStatus();
    },
  };
}
