// pymmcore loads only adapters of one device interface, which is the fourth number of its version.

/** The last release for each interface. None was published for 72. */
const RELEASES: Record<number, string> = {
  69: "10.1.1.69",
  70: "10.1.1.70",
  71: "11.2.1.71",
  73: "11.9.0.73",
  74: "11.10.0.74",
  75: "12.5.1.75",
};

export const NEWEST_INTERFACE = Math.max(...Object.keys(RELEASES).map(Number));

/** The pymmcore to install, as a list that is empty if labrig knows none. */
export function pymmcoreFor(deviceInterface: number): string[] {
  const release = RELEASES[deviceInterface];
  return release ? [`pymmcore==${release}.*`] : [];
}
