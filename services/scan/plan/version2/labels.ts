// The names that Micro-Manager's devices and groups have in a lab.

export function deviceNameOf(label: string): string {
  return label
    .replace(/[^\w-]/gu, "-")
    .replace(/^[-_]+/, "")
    .slice(0, 64);
}

export const valuePathOf = (group: string): string => group.replace(/[^\w.-]/gu, "_");
