// The scan service words its refusals for a plan's text. Beside a form, they have to name what the form shows.

const PART_NAMES: Record<string, string> = {
  time: "Time-lapse",
  positions: "Positions",
  positions_file: "Position list",
  plate: "Plate",
  tiles: "Tiles",
  z_stack: "Z-stack",
  channels: "Channels",
  autofocus: "Autofocus",
  axes: "Axes",
  read: "Readings",
  camera: "Camera",
  order: "Order",
  frames: "Frames",
  settle_s: "Let it settle for",
};
const ITEM_NAMES: Record<string, string> = { axes: "Axis", positions: "Position", read: "Reading" };
const FIELD_NAMES: Record<string, string> = {
  every_s: "Every",
  duration_s: "For",
  span: "Range to search",
  span_um: "Range to search",
  exposure_s: "Exposure",
  color: "Colour",
};
const REMEDIES: [RegExp, string][] = [
  [/Give it a range_um\./, "Take it “Around the focus”."],
  [
    /corners_um would put every position in one place.*/,
    "a region between corners is one place. Untick Positions, or choose “Columns and rows”.",
  ],
  [/ Or put pixel_size_um at the top of the plan\./, ""],
  [/, or add um_per_pulse = .* with its true figure/, ""],
  [/add (?:xy|z)_stage = "NAME" at the top of the plan, with one of/, "choose the stage on the Live page:"],
  [/Leave out what need not move, as in ignore_devices = \[(.*)\]/, "If it need not move, write $1 under “Leave out”"],
  [/only one can have every_s/, "only one can be a time-lapse"],
  [/Make one of the two relative = true/, "Switch “From where it stands” on for one of the two"],
  [/Add relative = true/, "Switch “From where it stands” on"],
  [/did not come with the plan\..*/, "has to be opened too."],
  [/\bexposure_s must be/, "the exposure must be"],
  [/a span of/, "a range of"],
];

const fieldName = (key: string): string =>
  FIELD_NAMES[key] ??
  key
    .replace(/_(um|percent|deg)$/, "")
    .replaceAll("_", " ")
    .replace(/^./, (first) => first.toUpperCase());

/** `channels` are the names of those that the plan takes. */
export function inFormWords(message: string, channels: string[] = []): string {
  const place = (whole: string, part: string, number?: string, key?: string): string => {
    if (!Object.hasOwn(PART_NAMES, part)) return whole;
    const item = part === "channels" ? `Channel ${channels[Number(number) - 1]}` : `${ITEM_NAMES[part]} ${number}`;
    const name = number ? item : PART_NAMES[part]!;
    return key ? `${name}: “${fieldName(key)}”` : name;
  };
  const placed = message.replace(/^The plan: (\w+)(?:\[(\d+)\])?(?:\.(\w+))?/, place);
  return REMEDIES.reduce((text, [pattern, remedy]) => text.replace(pattern, remedy), placed);
}
