import { ArrowUpRight, Maximize2 } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { OutlineModel } from '#codegen';
import { isJsonObject } from '../../api/index.ts';
import { cx } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { targetOf } from '../models/catalog.ts';
import { keyLabel, nameOf } from '../models/label.ts';
import { idOf } from '../models/record-id.ts';
import { recordPath } from '../paths.ts';
import { valueIn, type Values } from '../values/value-text.ts';
import { ValueView } from '../values/value-view.tsx';
import { ROW_HEIGHT, type Column } from './columns.ts';
import styles from './grid.module.css';

/** A column that is in sight. */
export interface Placed {
  readonly column: Column;
  readonly index: number;
  readonly left: number;
}

interface Props {
  readonly gridId: string;
  readonly model: OutlineModel;
  readonly record: Values;
  readonly row: number;
  readonly top: number;
  readonly columns: readonly Placed[];
  readonly isSelected: boolean;
  readonly activeColumn: number | undefined;
  readonly href: string;
  readonly onToggle: (row: number, isExtending: boolean) => void;
}

export function cellId(gridId: string, row: number, column: number): string {
  return `${gridId}-${row}-${column}`;
}

/** The grid handles clicks on cells by their `data-` attributes, so scrolling renders only the rows that come into sight. */
export const GridRow = memo(function GridRow(props: Props): ReactNode {
  const { gridId, model, record, row, top, columns, isSelected, activeColumn, href, onToggle } = props;
  const label = `${model.name} ${keyLabel(model, record)}`;
  return (
    <div
      role="row"
      aria-rowindex={row + 2}
      aria-selected={isSelected}
      className={styles.row}
      style={{ top, height: ROW_HEIGHT }}
    >
      <div role="gridcell" aria-colindex={1} className={styles.lead}>
        <label className={styles.tick}>
          <input
            type="checkbox"
            tabIndex={-1}
            aria-label={`Select ${label}`}
            checked={isSelected}
            readOnly
            onClick={(event) => onToggle(row, event.shiftKey)}
          />
        </label>
        <Link to={href} tabIndex={-1} className={styles.open} aria-label={`Open ${label}`}>
          <Maximize2 size={13} aria-hidden />
        </Link>
      </div>
      {columns.map(({ column, index, left }) => (
        <div
          key={column.field.name}
          id={cellId(gridId, row, index)}
          role="gridcell"
          aria-colindex={index + 2}
          data-row={row}
          data-column={index}
          className={cx(styles.cell, column.isAmount && styles.amount, index === activeColumn && styles.active)}
          style={{ left, width: column.width }}
        >
          <CellContent column={column} record={record} />
        </div>
      ))}
    </div>
  );
});

function CellContent({ column: { field, relation }, record }: { column: Column; record: Values }): ReactNode {
  const { catalog, href } = useData();
  const value = <ValueView field={field} value={valueIn(record, field.name)} />;
  const parent = relation && valueIn(record, relation.name);
  if (!relation || !isJsonObject(parent)) return value;
  const target = targetOf(catalog, relation);
  const name = nameOf(target, parent);
  return (
    <>
      <span className={cx(styles.reference, name !== '' && styles.named)}>{value}</span>
      {name && <bdi className={styles.parent}>{name}</bdi>}
      <Link
        to={href(recordPath(target.name, idOf(target, parent)))}
        tabIndex={-1}
        className={styles.follow}
        aria-label={`Open ${target.name} ${keyLabel(target, parent)}`}
      >
        <ArrowUpRight size={14} aria-hidden />
      </Link>
    </>
  );
}
