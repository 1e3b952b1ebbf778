import { useCallback, useEffect, useId, useMemo, useRef, useState } from 'react';
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { OutlineModel } from '#codegen';
import { cx, useParamHref } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { isAddressable } from '../models/record-id.ts';
import type { Pages } from '../use-pages.ts';
import { isEditable } from '../values/changes.ts';
import { textOf, valueIn, type Values } from '../values/value-text.ts';
import type { SetView } from '../view/use-view.ts';
import { columnWidth, type View } from '../view/view.ts';
import { CellEditor } from './cell-editor.tsx';
import { ColumnHeader } from './column-header.tsx';
import { columnsOf, HEADER_HEIGHT, ROW_HEIGHT } from './columns.ts';
import { moved, within, type Cell } from './grid-keys.ts';
import { cellId, GridRow } from './grid-row.tsx';
import styles from './grid.module.css';
import { useGridWindow } from './use-grid-window.ts';
import type { Selection } from './use-selection.ts';

/** The next page is asked for while this many rows are still below the fold. */
const ROWS_AHEAD = 60;
const RESIZE_STEP = 24;

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly setView: SetView;
  readonly rows: Pages<Values>;
  readonly ids: readonly string[];
  /** Stands for the filters and the sort. When it changes, the grid goes back to its top. */
  readonly list: string;
  readonly total: number | undefined;
  readonly selection: Selection;
  readonly onFilter: (path: string) => void;
}

/** One tab stop. The focus stays on the grid itself, so it is not lost when its cell scrolls out of the document. */
export function Grid({ model, view, setView, rows, ids, list, total, selection, onFilter }: Props): ReactNode {
  const { catalog, canWrite } = useData();
  const [gridId, navigate, paramHref] = [useId(), useNavigate(), useParamHref()];
  const scroller = useRef<HTMLDivElement>(null);
  const [place, setPlace] = useState<{ list: string; cell: Cell | undefined }>();
  const chosen = place?.list === list ? place.cell : undefined;
  const setChosen = (cell: Cell | undefined): void => setPlace({ list, cell });
  const [editing, setEditing] = useState<{ id: string; cell: Cell }>();
  const [dragged, setDragged] = useState<Pick<View, 'widths'> & { from: View }>();
  const { widths } = dragged?.from === view ? dragged : view;
  const columns = useMemo(() => columnsOf(catalog, model, { ...view, widths }), [catalog, model, view, widths]);
  const { items, hasMore, isFetching, error, loadMore } = rows;
  const extent = { rows: items.length, columns: columns.length };
  const active = chosen && extent.rows > 0 && extent.columns > 0 ? within(chosen, extent) : undefined;
  const sight = useGridWindow(scroller, items.length, columns, active);

  const needsMore = hasMore && !isFetching && !error && sight.lastRow + ROWS_AHEAD >= items.length;
  useEffect(() => (needsMore ? loadMore() : undefined), [needsMore, loadMore, items.length]);
  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [list]);

  const latest = useRef(selection);
  useEffect(() => void (latest.current = selection));
  const toggle = useCallback((row: number, isExtending: boolean) => latest.current.toggle(row, isExtending), []);

  const hrefOf = (row: number): string => paramHref({ record: ids[row] ?? '', tab: null });

  function resize(name: string, width: number, isFinal: boolean): void {
    const next = new Map(widths).set(name, width);
    setDragged({ widths: next, from: view });
    if (isFinal) setView({ widths: next });
  }

  function enter(cell: Cell): void {
    const [column, id = ''] = [columns[cell.column], ids[cell.row]];
    const isOpen = canWrite && !view.trash && column && isEditable(column.field, false) && isAddressable(id);
    if (isOpen) setEditing({ id, cell });
    else void navigate(hrefOf(cell.row));
  }

  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const { key, shiftKey, currentTarget } = event;
    const column = active && columns[active.column];
    // Events from menus bubble through React's tree, though they are elsewhere in the document.
    if (!active || !column || event.altKey || !currentTarget.contains(event.target as Node)) return;
    const isCommand = event.ctrlKey || event.metaKey;
    const page = Math.floor((currentTarget.clientHeight - HEADER_HEIGHT) / ROW_HEIGHT);
    const next = moved(active, key, isCommand, { ...extent, page });
    if (shiftKey && (key === 'ArrowLeft' || key === 'ArrowRight')) {
      resize(column.field.name, columnWidth(column.width + (key === 'ArrowLeft' ? -RESIZE_STEP : RESIZE_STEP)), true);
    } else if (next) {
      setChosen(next);
      sight.reveal(next);
    } else if (key === 'Enter' && shiftKey) void navigate(hrefOf(active.row));
    else if (key === 'Enter' || key === 'F2') enter(active);
    else if (key === ' ') selection.toggle(active.row, shiftKey);
    else if (key === 'a' && isCommand) selection.toggleLoaded();
    else if (key === 'Escape') selection.clear();
    else return;
    event.preventDefault();
    currentTarget.focus({ preventScroll: true });
  }

  // With no text selected, the event goes to the document's body and not to the element that has the focus.
  useEffect(() => {
    const [record, column] = active ? [items[active.row], columns[active.column]] : [];
    function copy(event: ClipboardEvent): void {
      if (!record || !column || document.activeElement !== scroller.current) return;
      event.clipboardData?.setData('text/plain', textOf(valueIn(record, column.field.name) ?? ''));
      event.preventDefault();
    }
    document.addEventListener('copy', copy);
    return () => document.removeEventListener('copy', copy);
  });

  const editedColumn = editing && columns[editing.cell.column];
  const isSome = selection.isAll || selection.ids.size > 0;
  const isEvery = selection.isAll || (isSome && selection.ids.size === items.length);
  return (
    <>
      <div
        ref={scroller}
        role="grid"
        tabIndex={0}
        aria-label={`${model.name} records`}
        aria-rowcount={total === undefined ? -1 : total + 1}
        aria-colcount={columns.length + 1}
        aria-multiselectable
        aria-busy={rows.isPending || rows.isStale}
        aria-activedescendant={active && cellId(gridId, active.row, active.column)}
        className={cx(styles.grid, rows.isStale && styles.stale, items.length === 0 && styles.headOnly)}
        onKeyDown={onKeyDown}
        onFocus={({ target, currentTarget }) => {
          if (target === currentTarget && target.matches(':focus-visible')) setChosen(chosen ?? { row: 0, column: 0 });
        }}
        onMouseDown={(event) => setChosen(cellAt(event) ?? chosen)}
        onDoubleClick={(event) => {
          const cell = cellAt(event);
          if (cell) enter(cell);
        }}
      >
        <div
          className={styles.canvas}
          style={{ width: sight.width, height: HEADER_HEIGHT + items.length * ROW_HEIGHT }}
        >
          <div role="row" aria-rowindex={1} className={styles.head} style={{ height: HEADER_HEIGHT }}>
            <div role="columnheader" aria-colindex={1} className={styles.lead}>
              <label className={styles.tick}>
                <input
                  type="checkbox"
                  tabIndex={-1}
                  aria-label="Select the loaded records"
                  ref={(box) => {
                    if (box) box.indeterminate = isSome && !isEvery;
                  }}
                  checked={isEvery}
                  disabled={items.length === 0}
                  onChange={selection.toggleLoaded}
                />
              </label>
            </div>
            {sight.columns.map((placed) => (
              <ColumnHeader
                key={placed.column.field.name}
                {...{ ...placed, view, setView, onFilter }}
                onResize={(width, isFinal) => resize(placed.column.field.name, width, isFinal)}
              />
            ))}
          </div>
          {sight.rows.map(({ index, start }) => {
            const record = items[index];
            return (
              record && (
                <GridRow
                  key={index}
                  {...{ gridId, model, record, row: index, top: start, columns: sight.columns }}
                  isSelected={selection.has(ids[index] ?? '')}
                  activeColumn={active?.row === index ? active.column : undefined}
                  href={hrefOf(index)}
                  onToggle={toggle}
                />
              )
            );
          })}
        </div>
      </div>
      {editing && editedColumn && (
        <CellEditor
          model={model}
          id={editing.id}
          field={editedColumn.field}
          anchorId={cellId(gridId, editing.cell.row, editing.cell.column)}
          onClose={() => {
            setEditing(undefined);
            scroller.current?.focus({ preventScroll: true });
          }}
        />
      )}
    </>
  );
}

function cellAt({ target }: MouseEvent): Cell | undefined {
  const cell = target instanceof Element ? target.closest<HTMLElement>('[data-column]') : null;
  return cell ? { row: Number(cell.dataset.row), column: Number(cell.dataset.column) } : undefined;
}
