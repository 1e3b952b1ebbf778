import { defaultRangeExtractor, useVirtualizer, type Range, type VirtualItem } from '@tanstack/react-virtual';
import { useCallback, useMemo, type RefObject } from 'react';
import { HEADER_HEIGHT, LEAD_WIDTH, ROW_HEIGHT, type Column } from './columns.ts';
import type { Cell } from './grid-keys.ts';
import type { Placed } from './grid-row.tsx';

export interface GridWindow {
  readonly rows: readonly VirtualItem[];
  readonly columns: readonly Placed[];
  /** The last row in sight. */
  readonly lastRow: number;
  readonly width: number;
  readonly reveal: (cell: Cell) => void;
}

/** The active cell is always rendered, since the grid names it to screen readers and its editor hangs from it. */
function including(index: number | undefined, range: Range): number[] {
  const indexes = defaultRangeExtractor(range);
  return index === undefined || indexes.includes(index) ? indexes : [...indexes, index].toSorted((a, b) => a - b);
}

/** The rows and columns to render: those in sight, and a few around them. */
export function useGridWindow(
  scroller: RefObject<HTMLElement | null>,
  rowCount: number,
  columns: readonly Column[],
  active: Cell | undefined,
): GridWindow {
  const [activeRow, activeColumn] = [active?.row, active?.column];
  // oxlint-disable-next-line react/incompatible-library -- The rule is for the React Compiler, which the build does not use.
  const vertical = useVirtualizer({
    count: rowCount,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 8,
    paddingStart: HEADER_HEIGHT,
    rangeExtractor: useCallback((range: Range) => including(activeRow, range), [activeRow]),
  });
  const horizontal = useVirtualizer({
    horizontal: true,
    count: columns.length,
    getScrollElement: () => scroller.current,
    estimateSize: (index) => columns[index]?.width ?? 0,
    // A new function has the sizes read again.
    getItemKey: useCallback((index: number) => columns[index]?.field.name ?? index, [columns]),
    overscan: 4,
    paddingStart: LEAD_WIDTH,
    rangeExtractor: useCallback((range: Range) => including(activeColumn, range), [activeColumn]),
  });
  const inSight = horizontal.getVirtualItems();
  const placed = useMemo(
    () => inSight.flatMap(({ index, start }) => (columns[index] ? { column: columns[index], index, left: start } : [])),
    [inSight, columns],
  );
  const rows = vertical.getVirtualItems();
  return {
    rows,
    columns: placed,
    lastRow: vertical.range?.endIndex ?? 0,
    width: horizontal.getTotalSize(),
    reveal({ row, column }) {
      const element = scroller.current;
      if (!element) return;
      const left = columns.slice(0, column).reduce((sum, { width }) => sum + width, 0);
      const right = left + LEAD_WIDTH + (columns[column]?.width ?? 0) - element.clientWidth;
      const top = row * ROW_HEIGHT;
      const bottom = top + HEADER_HEIGHT + ROW_HEIGHT - element.clientHeight;
      element.scrollTo(
        Math.min(left, Math.max(element.scrollLeft, right)),
        Math.min(top, Math.max(element.scrollTop, bottom)),
      );
    },
  };
}
