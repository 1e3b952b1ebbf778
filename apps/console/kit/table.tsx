import type { Key, MouseEvent, ReactNode } from 'react';
import { Link } from 'react-router';
import type { PagedList } from '../api/queries.ts';
import { Button } from './button.tsx';
import { cx } from './cx.ts';
import { formatNumber } from './format.ts';
import { Empty, ErrorAlert, ErrorState, Skeleton } from './states.tsx';
import styles from './table.module.css';
import { VisuallyHidden } from './text.tsx';

export interface Column<Row> {
  readonly header: string;
  readonly cell: (row: Row) => ReactNode;
  readonly align?: 'end';
  readonly width?: number | string;
  /** Left out on a narrow screen. */
  readonly secondary?: boolean;
  readonly hideHeader?: boolean;
}

interface TableProps<Row> {
  readonly label: string;
  readonly columns: readonly (Column<Row> | false)[];
  readonly rows: readonly Row[];
  readonly rowKey: (row: Row, index: number) => Key;
  /** Makes the first cell a link, which a click anywhere in the row follows. */
  readonly to?: (row: Row) => string;
  readonly empty?: ReactNode;
  readonly footer?: ReactNode;
}

function followRowLink({ target, currentTarget: row }: MouseEvent<HTMLElement>): void {
  // React also brings here the clicks in a row's menus and dialogs.
  if (!(target instanceof Element) || !row.contains(target)) return;
  if (!target.closest('a, button, input, select, label') && !getSelection()?.toString())
    row.querySelector('a')?.click();
}

export function Table<Row>({ label, rows, rowKey, to, empty, footer, ...props }: TableProps<Row>): ReactNode {
  if (rows.length === 0 && !footer) return empty ?? <Empty title="Nothing here yet" />;
  const columns = props.columns.filter((column) => column !== false);
  const classOf = ({ align, secondary }: Column<Row>): string => cx(align && styles.end, secondary && styles.secondary);
  return (
    <div className={styles.frame}>
      <div className={styles.scroller} tabIndex={0}>
        <table aria-label={label} className={styles.table}>
          <thead>
            <tr>
              {columns.map((column, place) => (
                <th key={place} scope="col" className={classOf(column)} style={{ width: column.width }}>
                  {column.hideHeader ? <VisuallyHidden>{column.header}</VisuallyHidden> : column.header}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map((row, index) => (
              <tr key={rowKey(row, index)} className={to && styles.linked} onClick={to && followRowLink}>
                {columns.map((column, place) => (
                  <td key={place} className={classOf(column)}>
                    {to && place === 0 ? (
                      <Link to={to(row)} className={styles.link}>
                        {column.cell(row)}
                      </Link>
                    ) : (
                      column.cell(row)
                    )}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {footer && <div className={styles.footer}>{footer}</div>}
    </div>
  );
}

type PagedTableProps<Row> = Omit<TableProps<Row>, 'rows' | 'footer'> & { readonly list: PagedList<Row> };

export function PagedTable<Row>({ list, ...table }: PagedTableProps<Row>): ReactNode {
  const { items, total, error } = list;
  if (error && items.length === 0) return <ErrorState error={error} retry={list.refetch} />;
  if (list.isPending)
    return (
      <div className={cx(styles.frame, styles.loading)}>
        <Skeleton lines={4} />
      </div>
    );
  const footer = list.hasMore && (
    <>
      <span>
        Showing {formatNumber(items.length)}
        {total !== undefined && ` of ${formatNumber(total)}`}
      </span>
      <Button size="sm" loading={list.loadingMore} onClick={list.loadMore}>
        Load more
      </Button>
    </>
  );
  return (
    <>
      <Table rows={items} footer={footer} {...table} />
      {error && <ErrorAlert error={error} />}
    </>
  );
}
