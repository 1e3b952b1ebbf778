import type { ReactNode } from 'react';
import { useControl, type Page } from '../../api/index.ts';
import { Empty, Loaded, Sheet, useParam } from '../../kit/index.ts';

interface Props<Entry> {
  /** The log's path in the admin API. */
  readonly log: string;
  readonly children: (entry: Entry) => ReactNode;
}

/** The entry that the URL names, whether or not the list has reached it. */
export function EntrySheet<Entry>({ log, children }: Props<Entry>): ReactNode {
  const [id, setId] = useParam('entry');
  const query = useControl<Page<Entry>>(log, { id }, { enabled: id !== '' });
  if (!id) return null;
  return (
    <Sheet title={`Entry ${id}`} size="lg" onClose={() => setId('')}>
      <Loaded query={query}>
        {({ items: [entry] }) => (entry ? children(entry) : <Empty title="There is no such entry" />)}
      </Loaded>
    </Sheet>
  );
}
