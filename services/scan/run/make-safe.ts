// A scan that has gone wrong leaves no light on, whoever lit it.
import { answerIsOptional, hasCode, messageOf } from "#base";
import { describe, keyOf, stub, throughRestart, type Address, type Bus } from "#bus";
import { DeviceService, traitsOf } from "#contract";

const ADVICE = " Before you resume, switch on again what the plan does not set.";

export interface LabSafety {
  /** The devices that were set to their safe states, as messages name them. */
  madeSafe: string[];
  /** A sentence for each device that may not be safe. */
  failures: string[];
}

/** Brings about the safe states of every device that nobody else holds. `bus` has the scan's lease. */
export async function makeLabSafe(bus: Bus, { waitsForRestarts = true } = {}): Promise<LabSafety> {
  const safety: LabSafety = { madeSafe: [], failures: [] };
  const makeSafe = async (address: Address): Promise<void> => {
    const call = () => stub(bus.commands, DeviceService, address).makeSafe({ safeStatesOnly: true });
    // The other kinds may be of release 1, which has neither this call nor safe states.
    const mustAnswer = address.kind === "instrument";
    try {
      const { actions, unconfirmed } = await (mustAnswer && waitsForRestarts ? throughRestart(call) : call());
      if (actions.length + unconfirmed.length > 0) safety.madeSafe.push(describe(address));
    } catch (error) {
      if (mustAnswer || !hasCode(error, "unavailable"))
        safety.failures.push(`The ${describe(address)} may not be safe. ${messageOf(error)}`);
    }
  };
  const asked = new Map<string, Promise<void>>();
  const ask = (addresses: Address[] = []): void => {
    for (const address of addresses)
      if (traitsOf(address.kind).hasSafeStates && !asked.has(keyOf(address)))
        asked.set(keyOf(address), makeSafe(address));
  };
  ask(bus.directory.known);
  ask(await bus.directory.list().catch(answerIsOptional));
  await Promise.all(asked.values());
  return safety;
}

export function warningsOf({ madeSafe, failures }: LabSafety): string[] {
  if (madeSafe.length === 0) return failures;
  return [...failures, `Made safe: ${madeSafe.toSorted().join(", ")}.${ADVICE}`];
}

/** For a scan that has been resumed or is complete. That its devices were made safe stays on record. */
export function withoutResumeAdvice(warnings: string[]): string[] {
  return [...new Set(warnings.map((warning) => warning.replace(ADVICE, "")))];
}
