import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from "react";
import type { StoredDescription } from "#contract";
import { Button } from "../controls/button.js";
import { Select } from "../controls/choices.js";
import { count, quantity } from "../controls/format.js";
import { Slider } from "./slider.js";

const RATES = ["1", "2", "5", "10", "25", "50"];

interface TimeLineProps {
  description: StoredDescription;
  index: number;
  /** Playback waits for each frame, and skips none. */
  isShowing: boolean;
  isFollowing: boolean;
  onIndex: (index: number) => void;
  onFollow: () => void;
}

export function TimeLine({ description, index, isShowing, isFollowing, onIndex, onFollow }: TimeLineProps): ReactNode {
  const { timePoints, timeStepS, gaps, gapCount, isScan, state } = description;
  const [isPlaying, setPlaying] = useState(false);
  const [rate, setRate] = useState("10");
  const steppedAtMs = useRef(0);
  const step = useEffectEvent(() => {
    steppedAtMs.current = performance.now();
    onIndex((index + 1) % timePoints);
  });
  useEffect(() => {
    if (!isPlaying || !isShowing) return undefined;
    const timer = setTimeout(step, steppedAtMs.current + 1000 / Number(rate) - performance.now());
    return () => clearTimeout(timer);
  }, [isPlaying, isShowing, index, rate]);
  const goTo = (next: number): void => {
    setPlaying(false);
    onIndex(Math.min(next, timePoints - 1));
  };
  const follow = (): void => {
    setPlaying(false);
    onFollow();
  };
  const nextGap = gaps.find(({ beforeFrame }) => Math.min(beforeFrame, timePoints - 1) > index) ?? gaps[0];
  const missedHere = gaps.find(({ beforeFrame }) => beforeFrame === index)?.missingFrames;
  const note = isScan && timeStepS > 0 ? quantity(index * timeStepS, "s") : undefined;
  return (
    <>
      <Slider label="Time" index={index} size={timePoints} note={note} gaps={gaps} onIndex={goTo} />
      <div className="row stored-playback">
        <Button icon={isPlaying ? "pause" : "play"} onPress={() => setPlaying(!isPlaying)}>
          {isPlaying ? "Pause" : "Play"}
        </Button>
        <Select
          label="Speed of playback"
          value={rate}
          choices={RATES}
          captionOf={(each) => `${each} a second`}
          onChange={setRate}
        />
        {state === "in_progress" && (
          <Button
            pressed={isFollowing}
            title="Keep showing the newest frame"
            onPress={isFollowing ? () => goTo(index) : follow}
          >
            Follow
          </Button>
        )}
        {nextGap && (
          <Button icon="warning" onPress={() => goTo(nextGap.beforeFrame)}>
            {`Next gap (of ${count(gapCount)})`}
          </Button>
        )}
        {missedHere && <span className="stored-missed">{count(missedHere)} missing just before this frame</span>}
        {gapCount > gaps.length && <span className="hint">The first {count(gaps.length)} are marked.</span>}
      </div>
    </>
  );
}
