import { getOption } from "@bufbuild/protobuf";
import { expect, test } from "vitest";
import { service as listedServices } from "./gen/labrig/v1/options_pb.js";
import { file_labrig_v1_service_options } from "./gen/labrig/v1/service_options_pb.js";
import { deviceKindOf, optionsOf, PROTO_SERVICES, StageService, type CallOptions } from "./index.js";

const CALLS = PROTO_SERVICES.flatMap(({ methods }) => methods);

// Giving a call an option widens who may make it, or when. So each one is written out here too.
const EXPECTED: Record<keyof CallOptions, string> = {
  readOnly: `
    CheckScan
    DescribeFrame
    DescribeStored
    GetCamera
    GetFeature
    GetForm
    GetFreshMark
    GetMetrics
    GetProgram
    GetRecording
    GetScan
    GetScanRows
    GetStage
    GetTrace
    GetValues
    GrantCredit
    ListChains
    ListDevices
    ListFeatures
    ListFiles
    ListFilters
    ListPositions
    ListPresets
    ListScans
    ReadFile
    ReadPicture
    StreamChunks
    StreamFrames
    Wait
    WatchEvents`,
  ignoresLease:
    "AbortAutofocus AbortCalibration AbortMosaic AbortScan AcquireLease BreakLease CloseImages ExportMosaic MakeSafe PauseScan ReleaseLease RenewLease RestateImages Stop SyncImages",
  endsLease: "MakeSafe Stop",
  runsAfterFreeze:
    "AbortAutofocus AbortCalibration AbortScan MakeSafe PauseScan ReleaseLease Stop StopAcquisition StopRecording",
  runsOutOfOrder: "MakeSafe Stop",
  urgent: "AbortCalibration AbortScan MakeSafe Stop StopAcquisition StopAll StopRecording",
  unlogged: "AddToDraft DescribeImages KeepJogging RenewLease SyncImages",
};

test.each(Object.entries(EXPECTED))("only the expected calls are %s", (option, names) => {
  const marked = CALLS.filter((method) => optionsOf(method)[option as keyof CallOptions]);
  expect(marked.map(({ name }) => name).sort()).toEqual(names.trim().split(/\s+/).sort());
});

test("a call with no options gets the strictest, whatever its name", () => {
  const unmarked = { ...StageService.method.move, name: "GetAndStop" };
  expect(Object.values(optionsOf(unmarked))).not.toContain(true);
});

test("no two calls share a name, since the broker grants a subject by the name alone", () => {
  expect(new Set(CALLS.map(({ name }) => name)).size).toBe(CALLS.length);
});

test("service_options.proto names only services and calls that exist", () => {
  for (const listing of getOption(file_labrig_v1_service_options, listedServices)) {
    const calls = PROTO_SERVICES.find(({ name }) => name === listing.name)?.methods.map(({ name }) => name);
    const named = Object.keys(EXPECTED).flatMap((option) => listing[option as keyof CallOptions]);
    expect(calls, listing.name).toEqual(expect.arrayContaining(named));
  }
});

test("each service is answered by its kind of device", () => {
  expect(Object.fromEntries(PROTO_SERVICES.map((service) => [service.name, deviceKindOf(service)]))).toMatchObject({
    DeviceService: undefined,
    PresetService: undefined,
    LeaseService: undefined,
    FileService: undefined,
    ViewingService: undefined,
    FramesService: undefined,
    CameraService: "camera",
    ImagesService: "camera",
    StageService: "stage",
    FiltersService: "filters",
    PluginService: "plugin",
    ScanService: "scan",
  });
});

// Users' build scripts compile these files by name, so one that imported another of ours would no longer build.
test.each([
  ["camera", []],
  ["device", ["camera", "stage"]],
  ["files", []],
  ["filters", ["device"]],
  ["frames", []],
  ["images", ["camera"]],
  ["lease", []],
  ["plugins", []],
  ["presets", []],
  ["scan", []],
  ["stage", []],
])("%s.proto imports what it did in release 1", (name, imports) => {
  const { file } = PROTO_SERVICES.find((service) => service.file.name === `labrig/v1/${name}`)!;
  const ours = file.dependencies.map((each) => each.name).filter((path) => path.startsWith("labrig/"));
  expect(ours).toEqual(imports.map((each) => `labrig/v1/${each}`));
});
