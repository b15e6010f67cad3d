// The contract's calls, with their types. Only the types are taken from it, so it adds nothing to the bundle.
import type { DescMessage, DescService } from "@bufbuild/protobuf";
import type {
  CameraService,
  DeviceService,
  FileService,
  FiltersService,
  LeaseService,
  PlainOf,
  PluginService,
  ScanService,
  StageService,
  ViewingService,
} from "#contract";
import type { CalibrationService } from "../../libs/contract/gen/labrig/v1/calibration_pb.js";
import type { PresetService } from "../../libs/contract/gen/labrig/v1/presets_pb.js";
import { call } from "./gateway.js";

type Calls<Service extends DescService> = {
  [Name in keyof Service["method"]]: Service["method"][Name] extends {
    input: infer Input extends DescMessage;
    output: infer Output extends DescMessage;
  }
    ? (request: Partial<PlainOf<Input>>) => Promise<PlainOf<Output>>
    : never;
};

function callsOf<Service extends DescService>(service: string): Calls<Service> {
  return new Proxy({} as Calls<Service>, {
    get: (_, name: string) => (request: object) => call(`${service}/${name}`, request),
  });
}

export const api = {
  calibration: callsOf<typeof CalibrationService>("calibration"),
  camera: callsOf<typeof CameraService>("camera"),
  device: callsOf<typeof DeviceService>("device"),
  file: callsOf<typeof FileService>("file"),
  filters: callsOf<typeof FiltersService>("filters"),
  lease: callsOf<typeof LeaseService>("lease"),
  plugin: callsOf<typeof PluginService>("plugin"),
  preset: callsOf<typeof PresetService>("preset"),
  scan: callsOf<typeof ScanService>("scan"),
  stage: callsOf<typeof StageService>("stage"),
  viewing: callsOf<typeof ViewingService>("viewing"),
};
