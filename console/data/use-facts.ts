import { useEffect, useState } from "react";
import type { FrameFact, StoredFrame } from "#contract";
import type { StoredPart } from "../../services/gateway/http/messages.js";
import { api } from "../lab/api.js";
import { CallError, messageOf } from "../lab/gateway.js";

interface Answer {
  key?: string;
  facts?: FrameFact[];
  problem?: string;
}

/** Of the frame that is showing. It has one call under way at most. `revision` asks again while nothing was noted. */
export function useFacts({ kind, device, path }: StoredPart, frame: StoredFrame | undefined, revision: number): Answer {
  const [answer, setAnswer] = useState<Answer & { revision?: number }>({});
  const [job, setJob] = useState<{ key: string; revision: number }>();
  const key = JSON.stringify({ kind, device, path, frame });
  const mayHaveGrown = answer.revision !== revision && !answer.facts?.length;
  if (frame && !job && (answer.key !== key || mayHaveGrown)) setJob({ key, revision });
  useEffect(() => {
    if (!job) return;
    void api.viewing
      .describeFrame(JSON.parse(job.key) as object)
      .then(
        ({ facts }) => setAnswer({ ...job, facts }),
        // A long table is searched in several calls.
        (error: unknown) =>
          setAnswer(
            error instanceof CallError && error.code === "not_ready" ? {} : { ...job, problem: messageOf(error) },
          ),
      )
      .finally(() => setJob(undefined));
  }, [job]);
  return answer;
}
