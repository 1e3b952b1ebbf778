import { ArrowDown, ArrowUp, ChevronDown, EyeOff, KeyRound, ListFilter, X } from 'lucide-react';
import { useRef, type PointerEvent, type ReactNode } from 'react';
import { Menu, MenuItem } from '../../kit/index.ts';
import { typeLabel } from '../models/catalog.ts';
import { momentKind } from '../values/moment-text.ts';
import type { SetView } from '../view/use-view.ts';
import { columnWidth, toggledSort, type View } from '../view/view.ts';
import type { Column } from './columns.ts';
import styles from './grid.module.css';

interface Props {
  readonly column: Column;
  readonly index: number;
  readonly left: number;
  readonly view: View;
  readonly setView: SetView;
  readonly onFilter: (path: string) => void;
  /** While the edge is dragged. Only the width that it ends at goes into the URL. */
  readonly onResize: (width: number, isFinal: boolean) => void;
}

/** Its controls are for a pointer. The toolbar and the grid's keys do the same, so they stay out of the tab order. */
export function ColumnHeader({ column, index, left, view, setView, onFilter, onResize }: Props): ReactNode {
  const { field, width } = column;
  const { name } = field;
  const place = view.sort.findIndex(({ path }) => path === name);
  const key = view.sort[place];
  const Arrow = key?.descending ? ArrowDown : ArrowUp;
  const grabbed = useRef<number>(undefined);

  function drag(event: PointerEvent, isFinal: boolean): void {
    if (grabbed.current === undefined) return;
    onResize(columnWidth(event.clientX - grabbed.current), isFinal);
    if (isFinal) grabbed.current = undefined;
  }

  return (
    <div
      role="columnheader"
      aria-colindex={index + 2}
      aria-sort={key && (key.descending ? 'descending' : 'ascending')}
      className={styles.heading}
      style={{ left, width }}
    >
      <button
        type="button"
        tabIndex={-1}
        className={styles.title}
        title={field.doc ?? undefined}
        disabled={!field.sortable}
        onClick={(event) => setView({ sort: toggledSort(view.sort, name, event.shiftKey) })}
      >
        {field.key && <KeyRound size={12} aria-hidden className={styles.keyMark} />}
        <span className={styles.name}>{name}</span>
        <span className={styles.type}>
          {typeLabel(field)}
          {field.kind === 'DateTime' && momentKind(field) === 'instant' && ' UTC'}
        </span>
        {key && (
          <span className={styles.sorted} aria-hidden>
            <Arrow size={13} />
            {view.sort.length > 1 && place + 1}
          </span>
        )}
      </button>
      <Menu
        trigger={
          <button type="button" tabIndex={-1} className={styles.more} aria-label={`Options for ${name}`}>
            <ChevronDown size={14} aria-hidden />
          </button>
        }
      >
        {field.sortable &&
          [false, true].map((descending) => (
            <MenuItem
              key={String(descending)}
              icon={descending ? ArrowDown : ArrowUp}
              onSelect={() => setView({ sort: [{ path: name, descending }] })}
            >
              Sort {descending ? 'descending' : 'ascending'}
            </MenuItem>
          ))}
        {key && (
          <MenuItem icon={X} onSelect={() => setView({ sort: view.sort.filter((other) => other !== key) })}>
            Stop sorting
          </MenuItem>
        )}
        <MenuItem icon={ListFilter} onSelect={() => onFilter(name)}>
          Filter
        </MenuItem>
        <MenuItem icon={EyeOff} onSelect={() => setView({ hidden: [...view.hidden, name] })}>
          Hide column
        </MenuItem>
      </Menu>
      <div
        className={styles.edge}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          grabbed.current = event.clientX - width;
        }}
        onPointerMove={(event) => drag(event, false)}
        onPointerUp={(event) => drag(event, true)}
      />
    </div>
  );
}
