import { Endpoint, SCAN_SERVICE } from "#bus";
import { CalibrationService, FileService, ScanService, ViewingService } from "#contract";
import { fileHandlers, runService, ServedDevice, Viewing, watchDisks } from "#runtime";
import { ValueTree } from "#values";
import { Calibrations } from "./calibration/calibrations.js";
import { serveScans } from "./handlers.js";

runService(async (bus, { config }) => {
  await Endpoint.checkFree(bus.commands, SCAN_SERVICE);
  const { scans, handlers } = serveScans(bus, config);
  // Marks the scans that a crash cut short.
  await scans.list();
  const calibrations = new Calibrations(bus);
  const diskMetrics = watchDisks(config);
  const served = await ServedDevice.open(bus, SCAN_SERVICE, {
    values: new ValueTree(),
    metrics: () => [...scans.metrics(), ...diskMetrics()],
    async makeSafe(who) {
      const [aborted, others] = await Promise.all([
        scans.abortAll(who),
        calibrations.abort(`The lab was stopped by ${who}.`),
      ]);
      return [...aborted.map((name) => `Aborted scan "${name}".`), ...others];
    },
  });
  served.implement(ScanService, handlers);
  served.implement(CalibrationService, calibrations.handlers());
  served.implement(FileService, fileHandlers(bus, config));
  const viewing = new Viewing(bus, config);
  served.implement(ViewingService, viewing.handlers());
  return {
    stop() {
      viewing.close();
      // The stages stop first: leaving the bus can take seconds when the broker is away.
      const stopped = Promise.all([scans.close(), calibrations.abort("The lab is shutting down.")]);
      return served.close(async () => void (await stopped));
    },
  };
});
