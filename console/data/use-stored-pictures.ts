import { useEffect, useState } from "react";
import type { PictureRequest } from "#contract";
import { messageOf } from "../lab/gateway.js";
import { fetchPicture, type StoredPicture } from "./fetching.js";

const RETRY_MS = 3000;

export interface Shown {
  /** One for each channel that is showing. */
  requests: Partial<PictureRequest>[];
  pictures: StoredPicture[];
}

interface State {
  /** The requests and the revision that were answered last. */
  answered?: string;
  revision?: number;
  shown?: Shown;
  problem?: string;
  seekShare?: number;
}

async function fetchAll(key: string, revision: number): Promise<State> {
  const requests = JSON.parse(key) as Partial<PictureRequest>[];
  const pictures: StoredPicture[] = [];
  try {
    for (const request of requests) {
      const picture = await fetchPicture(request);
      if (picture.seekShare !== undefined) return { seekShare: picture.seekShare };
      pictures.push(picture);
    }
    return { answered: key, revision, shown: { requests, pictures } };
  } catch (error) {
    return { answered: key, revision, problem: messageOf(error) };
  }
}

/**
 * Has one request under way at most, and skips what was wanted meanwhile. When `revision` changes, a picture that lacked
 * something is fetched again.
 */
export function useStoredPictures(
  requests: Partial<PictureRequest>[] | undefined,
  revision: number,
): State & { isCurrent: boolean } {
  const [state, setState] = useState<State>({});
  const [job, setJob] = useState<{ key: string; revision: number }>();
  const key = JSON.stringify(requests);
  const isCurrent = state.answered === key;
  const mayHaveGrown = state.revision !== revision && state.shown?.pictures.some(({ isWhole }) => !isWhole);
  if (requests && !job && (!isCurrent || mayHaveGrown)) setJob({ key, revision });

  useEffect(() => {
    if (!job) return;
    void fetchAll(job.key, job.revision).then((news) => {
      // A failure leaves no old picture under the new place's name.
      setState((before) => (news.answered ? news : { shown: before.shown, ...news }));
      setJob(undefined);
    });
  }, [job]);
  useEffect(() => {
    if (!state.problem) return undefined;
    const timer = setTimeout(() => setState({ problem: state.problem }), RETRY_MS);
    return () => clearTimeout(timer);
  }, [state]);
  return { ...state, isCurrent };
}
