import { Keyboard, RotateCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, Details, formatNumber, Kbd, plural, Popover, Spacer, Spinner, Text } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import type { Pages } from '../use-pages.ts';
import styles from './toolbar.module.css';

interface Props {
  readonly rows: Pages<unknown>;
  readonly total: number | undefined;
  readonly isCounting: boolean;
  readonly onRefresh: () => void;
}

export function GridFooter({ rows, total, isCounting, onRefresh }: Props): ReactNode {
  const { canWrite } = useData();
  const loaded = rows.items.length;
  const keys: [string, string][] = [
    ['Move', '↑ ↓ ← →'],
    ['First or last', 'Ctrl Home End'],
    [canWrite ? 'Edit the cell' : 'Open the record', 'Enter'],
    ...(canWrite ? [['Open the record', 'Shift Enter'] satisfies [string, string]] : []),
    ['Select the row', 'Space'],
    ['Copy the cell', 'Ctrl C'],
    ['Resize the column', 'Shift ← →'],
  ];
  const counted = total === undefined ? `${formatNumber(loaded)}+ records` : plural(total, 'record');
  return (
    <div className={styles.footer}>
      <output aria-label="Number of records">{!rows.isPending && !(rows.error && loaded === 0) && counted}</output>
      {rows.hasMore && (
        <span>{isCounting ? 'Counting…' : total !== undefined && `${formatNumber(loaded)} loaded`}</span>
      )}
      {rows.isFetching && <Spinner />}
      {rows.error && loaded > 0 && (
        <>
          <Text tone="danger" truncate>
            {rows.error.message}
          </Text>
          <Button size="sm" onClick={rows.retry}>
            Try again
          </Button>
        </>
      )}
      <Spacer />
      <Button size="sm" variant="ghost" icon={RotateCw} onClick={onRefresh}>
        Refresh
      </Button>
      <Popover
        label="Keys"
        align="end"
        trigger={
          <Button size="sm" variant="ghost" icon={Keyboard} className={styles.wideOnly}>
            Keys
          </Button>
        }
      >
        <Details
          items={keys.map(([does, names]) => [does, names.split(' ').map((name) => <Kbd key={name}>{name}</Kbd>)])}
        />
      </Popover>
    </div>
  );
}
