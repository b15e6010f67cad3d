import { useMemo, useRef, useState, type ReactNode } from "react";
import type { PictureRequest, StoredDescription, StoredFrame } from "#contract";
import type { StoredPart } from "../../services/gateway/http/messages.js";
import { Button } from "../controls/button.js";
import { Card, Problem } from "../controls/parts.js";
import { useSize } from "../controls/use-size.js";
import { Geometry, WHOLE_FRAME } from "../viewer/geometry.js";
import { lengthText } from "../viewer/lengths.js";
import { ZOOM_STEP } from "../viewer/use-gestures.js";
import { ChannelControls, channelName, type Look } from "./channels.js";
import { coloursOf } from "./composite.js";
import type { StoredPicture } from "./fetching.js";
import { FrameFacts } from "./frame-facts.js";
import { Slider } from "./slider.js";
import { StoredImage } from "./stored-image.js";
import { TimeLine } from "./time-line.js";
import { useFacts } from "./use-facts.js";
import { useStoredPictures } from "./use-stored-pictures.js";

const MAX_SCREEN_PX = 4096;
/** Each is a request of its own. */
const CHANNELS_AT_FIRST = 6;
const NO_FLIPS = { x: false, y: false };

interface ViewerProps {
  images: StoredPart;
  table?: StoredPart;
  description: StoredDescription;
  /** Changes whenever the files may have grown. */
  revision: number;
}

export function StoredViewer({ images, table, description, revision }: ViewerProps): ReactNode {
  const { channels, mosaics, timePoints, slices, positions, zStepUm, pixelSizeUm } = description;
  const [place, setPlace] = useState({ position: 0, site: 0, timePoint: 0, channel: 0, slice: slices >> 1 });
  const [isFollowing, setFollowing] = useState(description.state === "in_progress");
  const [wantsMosaic, setWantsMosaic] = useState(true);
  const [isProjected, setProjected] = useState(false);
  const [viewport, setViewport] = useState(WHOLE_FRAME);
  const [looks, setLooks] = useState(() =>
    coloursOf(channels).map((colour, at): Look => ({ colour, isOn: at < CHANNELS_AT_FIRST, map: "Grey" })),
  );
  const area = useRef<HTMLDivElement>(null);
  const box = useSize(area);

  const move = (change: Partial<typeof place>): void => setPlace((before) => ({ ...before, ...change }));
  const solo = (channel: number): void => {
    move({ channel });
    setLooks(looks.map((look, at) => ({ ...look, isOn: at === channel })));
  };
  const mosaic = wantsMosaic ? mosaics[place.site] : undefined;
  const timePoint = isFollowing ? timePoints - 1 : Math.min(place.timePoint, timePoints - 1);
  const size = mosaic ?? description;
  const geometry = new Geometry(box, size, viewport, NO_FLIPS);
  const { region, width, height } = geometry.view();
  const requestOf = (channel: number): Partial<PictureRequest> => ({
    kind: images.kind,
    device: images.device,
    path: images.path,
    frame: { position: mosaic ? place.site : place.position, timePoint, channel, slice: place.slice },
    mosaic: Boolean(mosaic),
    projection: isProjected,
    width: Math.min(width, MAX_SCREEN_PX),
    height: Math.min(height, MAX_SCREEN_PX),
    // The region is always given, so that a mosaic that has grown is fetched anew.
    ...(region ?? { x1: size.width, y1: size.height }),
  });
  const lit = [...looks.keys()].filter((at) => looks[at]!.isOn);
  const canAsk = box.width > 1 && timePoints > 0;
  const { shown, problem, seekShare, isCurrent } = useStoredPictures(canAsk ? lit.map(requestOf) : undefined, revision);

  // Until the next picture comes, the last one stays, unless it has other coordinates.
  const fitting = shown?.requests[0]?.mosaic === Boolean(mosaic) ? shown : undefined;
  const pictureOf = (channel: number): StoredPicture | undefined =>
    fitting?.pictures[fitting.requests.findIndex(({ frame }) => frame!.channel === channel)];
  const drawn = useMemo(() => {
    const all = (fitting?.pictures ?? []).map((picture, at) => {
      const { channel } = fitting!.requests[at]!.frame!;
      return { picture, look: looks[channel]!, name: channelName(channels[channel]!, channel) };
    });
    const taken = all.filter(({ picture, look }) => picture.tile && look.isOn);
    // A mosaic can grow between the requests for two channels.
    return taken.filter(({ picture }) => picture.pixels.length === taken[0]!.picture.pixels.length);
  }, [fitting, looks, channels]);

  const factsChannel = lit.includes(place.channel) ? place.channel : (lit[0] ?? 0);
  const shownFrame = fitting?.requests[0]?.frame;
  const factsFrame: StoredFrame | undefined = shownFrame && {
    ...shownFrame,
    channel: factsChannel,
    ...(mosaic && { position: mosaic.firstPosition }),
  };
  const { facts, problem: factsProblem } = useFacts(table ?? images, factsFrame, revision);
  const positionName = facts?.find(({ name }) => name === "position.name")?.text;

  function notice(): string | false {
    if (problem) return problem;
    if (timePoints === 0) return "It has no frames yet.";
    if (lit.length === 0) return "No channel is switched on.";
    if (seekShare !== undefined) return `Looking for the frame in this long file… ${Math.floor(100 * seekShare)}%`;
    if (!fitting) return "Loading…";
    return drawn.length === 0 && "This frame has not been taken.";
  }
  const middle = { x: box.width / 2, y: box.height / 2 };
  const zoom = (factor: number) => () => setViewport(geometry.moved(middle, middle, factor));
  const showMosaic = (isWanted: boolean): void => {
    setWantsMosaic(isWanted);
    setViewport(WHOLE_FRAME);
  };
  const lacksSome = drawn.length > 0 && fitting!.pictures.some(({ isWhole }) => !isWhole);

  return (
    <div className="stored-body">
      <section className="pane" aria-label="Stored image" aria-busy={!isCurrent}>
        <div className="toolbar">
          {mosaics.length > 0 && (
            <>
              <Button pressed={Boolean(mosaic)} onPress={() => showMosaic(true)}>
                Mosaic
              </Button>
              <Button pressed={!mosaic} onPress={() => showMosaic(false)}>
                Single tiles
              </Button>
            </>
          )}
          {slices > 1 && (
            <Button
              pressed={isProjected}
              title="The brightest value of each pixel, over all of z"
              onPress={() => setProjected(!isProjected)}
            >
              Max projection
            </Button>
          )}
          <span className="hint spacer">
            {size.width} × {size.height}
            {pixelSizeUm > 0 ? `, ${lengthText(pixelSizeUm)} a pixel` : ", no pixel size"}
            {lacksSome && ". Some frames have not been taken."}
          </span>
          <Button rapid icon="minus" label="Zoom out" onPress={zoom(1 / ZOOM_STEP)} />
          <Button rapid icon="plus" label="Zoom in" onPress={zoom(ZOOM_STEP)} />
          <Button icon="fit" label="Fit" onPress={() => setViewport(WHOLE_FRAME)} />
        </div>
        <StoredImage
          area={area}
          geometry={geometry}
          channels={drawn}
          isComposite={channels.length > 1}
          pixelSizeUm={pixelSizeUm}
          notice={notice()}
          onViewport={setViewport}
        />
        <div className="stored-sliders">
          {mosaic && mosaics.length > 1 && (
            <Slider
              label="Site"
              index={place.site}
              size={mosaics.length}
              note={mosaic.name}
              onIndex={(site) => move({ site })}
            />
          )}
          {!mosaic && positions > 1 && (
            <Slider
              label="Position"
              index={place.position}
              size={positions}
              note={positionName}
              onIndex={(position) => move({ position })}
            />
          )}
          {channels.length > 1 && (
            <Slider
              label="Channel"
              index={factsChannel}
              size={channels.length}
              note={lit.length > 1 ? "overlaid" : channelName(channels[factsChannel]!, factsChannel)}
              onIndex={solo}
            />
          )}
          {slices > 1 && (
            <Slider
              label="Z"
              index={place.slice}
              size={slices}
              disabled={isProjected}
              note={zStepUm > 0 ? `${lengthText(place.slice * zStepUm)} from the first` : undefined}
              onIndex={(slice) => move({ slice })}
            />
          )}
          {timePoints > 1 && (
            <TimeLine
              description={description}
              index={timePoint}
              isShowing={isCurrent && !problem}
              isFollowing={isFollowing}
              onFollow={() => setFollowing(true)}
              onIndex={(index) => {
                setFollowing(false);
                move({ timePoint: index });
              }}
            />
          )}
        </div>
      </section>
      <div className="stored-side">
        <Card
          flush
          title={channels.length > 1 ? "Channels" : "Contrast"}
          aside={
            lit.length < channels.length && (
              <Button onPress={() => setLooks(looks.map((look) => ({ ...look, isOn: true })))}>Overlay all</Button>
            )
          }
        >
          {channels.map((channel, at) => (
            <ChannelControls
              key={at}
              name={channelName(channel, at)}
              look={looks[at]!}
              picture={pictureOf(at)}
              isAlone={channels.length === 1}
              onLook={(change) => setLooks(looks.with(at, { ...looks[at]!, ...change }))}
              onSolo={() => solo(at)}
            />
          ))}
        </Card>
        <Card title={mosaic ? "Settings of the first tile" : "Settings of this frame"}>
          <Problem tone="warn">{factsProblem}</Problem>
          {facts && <FrameFacts facts={facts} />}
        </Card>
      </div>
    </div>
  );
}
