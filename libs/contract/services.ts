import type { DescService } from "@bufbuild/protobuf";
import { CalibrationService } from "./gen/labrig/v1/calibration_pb.js";
import { CameraService } from "./gen/labrig/v1/camera_pb.js";
import { ChunkService } from "./gen/labrig/v1/chunks_pb.js";
import { DeviceService } from "./gen/labrig/v1/device_pb.js";
import { FileService } from "./gen/labrig/v1/files_pb.js";
import { FiltersService } from "./gen/labrig/v1/filters_pb.js";
import { FramesService } from "./gen/labrig/v1/frames_pb.js";
import { ImagesService } from "./gen/labrig/v1/images_pb.js";
import { LeaseService } from "./gen/labrig/v1/lease_pb.js";
import { MosaicService } from "./gen/labrig/v1/mosaic_pb.js";
import { PluginService } from "./gen/labrig/v1/plugins_pb.js";
import { PresetService } from "./gen/labrig/v1/presets_pb.js";
import { ScanService } from "./gen/labrig/v1/scan_pb.js";
import { StageService } from "./gen/labrig/v1/stage_pb.js";
import { ViewingService } from "./gen/labrig/v1/viewing_pb.js";

export {
  CalibrationService,
  CameraService,
  ChunkService,
  DeviceService,
  FileService,
  FiltersService,
  FramesService,
  ImagesService,
  LeaseService,
  MosaicService,
  PluginService,
  PresetService,
  ScanService,
  StageService,
  ViewingService,
};

/** Every service of the contract. */
export const PROTO_SERVICES: DescService[] = [
  DeviceService,
  PresetService,
  LeaseService,
  FileService,
  FramesService,
  ChunkService,
  CameraService,
  ImagesService,
  StageService,
  FiltersService,
  PluginService,
  ScanService,
  CalibrationService,
  MosaicService,
  ViewingService,
];
