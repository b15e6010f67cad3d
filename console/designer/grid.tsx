import { useState, type KeyboardEvent, type PointerEvent, type ReactNode } from "react";
import type { Control } from "#plugin";
import { gridAreaOf } from "../values/form-cell.js";
import { CONTROL_TYPES, extentOf, isFree, type Design, type Place } from "./design.js";
import { Preview } from "./preview.js";

/** Empty cells are drawn for this much of the grid. A control's row and column can be typed beyond it. */
const SHOWN = { least: { row: 5, column: 3 }, most: { row: 60, column: 16 } };
const ARROWS: Record<string, Place> = {
  ArrowUp: { row: -1, column: 0 },
  ArrowDown: { row: 1, column: 0 },
  ArrowLeft: { row: 0, column: -1 },
  ArrowRight: { row: 0, column: 1 },
};

/** A control's id, or the empty cell where the next control goes. */
export type Selection = string | Place | undefined;

interface GridProps {
  design: Design;
  selection: Selection;
  onSelect(selection: Selection): void;
  onChange(id: string, change: Partial<Control>): void;
  onRemove(id: string): void;
}

interface Drag {
  id: string;
  from: Place;
  to: Place;
}

function cellsOf(design: Design): Place[] {
  const extent = extentOf(design);
  const countOf = (axis: keyof Place): number =>
    Math.min(Math.max(extent[axis] + 1, SHOWN.least[axis]), SHOWN.most[axis]);
  const cells: Place[] = [];
  for (let row = 1; row <= countOf("row"); row++) {
    for (let column = 1; column <= countOf("column"); column++) cells.push({ row, column });
  }
  return cells;
}

function cellUnder({ clientX, clientY }: PointerEvent): Place | undefined {
  const elements = document.elementsFromPoint(clientX, clientY) as HTMLElement[];
  const cell = elements.find(({ dataset }) => dataset.row !== undefined);
  return cell && { row: Number(cell.dataset.row), column: Number(cell.dataset.column) };
}

function droppedAt({ row, column }: Control, { from, to }: Drag): Place {
  return { row: Math.max(1, row + to.row - from.row), column: Math.max(1, column + to.column - from.column) };
}

/** The form as it will look, on cells that can be chosen. Controls are moved by dragging, or with the arrow keys. */
export function Grid({ design, selection, onSelect, onChange, onRemove }: GridProps): ReactNode {
  const [drag, setDrag] = useState<Drag>();

  const onKeyDown = (event: KeyboardEvent, id: string): void => {
    const { row, column, width = 1, height = 1 } = design.controls[id]!;
    if (event.key === "Delete") return onRemove(id);
    const step = ARROWS[event.key];
    if (!step) return;
    event.preventDefault();
    if (event.shiftKey) onChange(id, { height: height + step.row, width: width + step.column });
    else onChange(id, { row: row + step.row, column: column + step.column });
  };
  const onPointerDown = (event: PointerEvent, id: string): void => {
    const from = cellUnder(event);
    event.currentTarget.setPointerCapture(event.pointerId);
    if (from) setDrag({ id, from, to: from });
  };
  const onPointerMove = (event: PointerEvent): void => {
    const to = drag && cellUnder(event);
    if (to) setDrag({ ...drag, to });
  };
  const onPointerUp = (): void => {
    setDrag(undefined);
    if (!drag || (drag.from.row === drag.to.row && drag.from.column === drag.to.column)) return;
    onChange(drag.id, droppedAt(design.controls[drag.id]!, drag));
  };

  const emptyCell = ({ row, column }: Place): ReactNode => {
    const isChosen = typeof selection === "object" && selection.row === row && selection.column === column;
    const isEmpty = isFree(design, { row, column });
    return (
      <button
        key={`${row},${column}`}
        type="button"
        className="slot"
        style={{ gridArea: gridAreaOf({ row, column }) }}
        data-row={row}
        data-column={column}
        disabled={!isEmpty}
        aria-hidden={!isEmpty}
        aria-label={`Row ${row}, column ${column}`}
        aria-pressed={isChosen}
        onClick={() => onSelect({ row, column })}
      />
    );
  };
  const handle = ([id, control]: [string, Control]): ReactNode => (
    <button
      key={id}
      type="button"
      className="handle"
      style={{ gridArea: gridAreaOf(drag?.id === id ? { ...control, ...droppedAt(control, drag) } : control) }}
      aria-label={`${CONTROL_TYPES[control.type].title} ${id}`}
      aria-pressed={selection === id}
      onFocus={() => onSelect(id)}
      onClick={() => onSelect(id)}
      onKeyDown={(event) => onKeyDown(event, id)}
      onPointerDown={(event) => onPointerDown(event, id)}
      onPointerMove={onPointerMove}
      onPointerUp={onPointerUp}
      onPointerCancel={() => setDrag(undefined)}
    />
  );

  const controls = Object.entries(design.controls);
  return (
    <div className="plugin-form designing" role="group" aria-label="The form">
      {cellsOf(design).map(emptyCell)}
      {controls.map(([id, control]) => (
        <Preview key={id} id={id} control={control} />
      ))}
      {controls.map(handle)}
    </div>
  );
}
