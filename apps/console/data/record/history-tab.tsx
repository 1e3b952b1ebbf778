import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { ActorName } from '../../access/actor-name.tsx';
import { FieldDiff } from '../../activity/field-diff.tsx';
import { Badge, Empty, Row, Spacer, Time } from '../../kit/index.ts';
import { recordApiPath } from '../models/record-id.ts';
import { PagedItems } from '../paged-items.tsx';
import { usePages } from '../use-pages.ts';
import type { Values } from '../values/value-text.ts';
import styles from './record.module.css';

interface Entry {
  readonly id: string;
  readonly action: string;
  readonly actor: { readonly type: string; readonly id: string | null };
  readonly at: string;
  readonly before: Values | null;
  readonly after: Values | null;
}

const ACTIONS = new Map<string, readonly [label: string, tone: 'success' | 'info' | 'danger' | 'neutral']>([
  ['create', ['Created', 'success']],
  ['update', ['Updated', 'info']],
  ['delete', ['Deleted', 'danger']],
  ['purge', ['Purged', 'danger']],
  ['restore', ['Restored', 'success']],
  ['link', ['Linked', 'neutral']],
  ['unlink', ['Unlinked', 'neutral']],
]);

export function HistoryTab({ model, id }: { readonly model: OutlineModel; readonly id: string }): ReactNode {
  const entries = usePages<Entry>(recordApiPath(model, id, 'history'), []);
  const empty = (
    <Empty icon={History} title="No history">
      The audit log has no entry for this record.
    </Empty>
  );
  return (
    <PagedItems pages={entries} empty={empty}>
      <ol className={styles.history}>
        {entries.items.map(({ id: entry, action, actor, at, before, after }) => {
          const [label, tone] = ACTIONS.get(action) ?? [action, 'neutral'];
          return (
            <li key={entry}>
              <Row gap={2} wrap>
                <Badge tone={tone}>{label}</Badge>
                <ActorName actor={actor} />
                <Spacer />
                <Time value={at} />
              </Row>
              <FieldDiff before={before} after={after} />
            </li>
          );
        })}
      </ol>
    </PagedItems>
  );
}
