import type { Node, NodeProps } from '@xyflow/react';
import { Fingerprint, KeyRound, Link2 } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { OutlineField } from '#codegen';
import { cx, plural } from '../../kit/index.ts';
import { typeOf } from '../type-of.ts';
import styles from './diagram.module.css';
import { HEADER_HEIGHT, ROW_HEIGHT, type Card } from './layout.ts';

export type ModelNode = Node<{ card: Card; emphasis: 'chosen' | 'faded' | undefined }, 'model'>;

export function KeyMark({ field: { key, relation, unique } }: { readonly field: OutlineField }): ReactNode {
  const [Icon, label] = key
    ? [KeyRound, 'Key']
    : relation
      ? [Link2, 'Foreign key']
      : unique
        ? [Fingerprint, 'Unique']
        : [];
  return (
    <span className={cx(styles.mark, key && styles.key)} title={label}>
      {Icon && <Icon size={12} role="img" aria-label={label} />}
    </span>
  );
}

export const ModelCard = memo(function ModelCard({ data: { card, emphasis } }: NodeProps<ModelNode>): ReactNode {
  const { model, fields, hidden } = card;
  return (
    <div className={styles.card} data-emphasis={emphasis}>
      <div className={styles.header} style={{ height: HEADER_HEIGHT }} title={model.doc ?? model.name}>
        {model.name}
      </div>
      {fields.map((field) => (
        <div key={field.name} className={styles.field} style={{ height: ROW_HEIGHT }}>
          <KeyMark field={field} />
          <span className={styles.name}>{field.name}</span>
          <span className={styles.type}>{typeOf(field)}</span>
        </div>
      ))}
      {hidden > 0 && (
        <div className={cx(styles.field, styles.more)} style={{ height: ROW_HEIGHT }}>
          {plural(hidden, 'more field')}
        </div>
      )}
      <div className={styles.farName} aria-hidden>
        {model.name.replaceAll(/(?<=\p{Ll})(?=\p{Lu})/gu, '\u200B')}
      </div>
    </div>
  );
});
