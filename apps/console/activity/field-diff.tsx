import { useState, type ReactNode } from 'react';
import { stringifyJson } from '../api/index.ts';
import { Button, Text } from '../kit/index.ts';
import { fieldChanges, REDACTED } from './field-changes.ts';
import styles from './field-diff.module.css';

const SHOWN_CHARACTERS = 600;

/** The sides are those of an audit entry: objects as `parseJson` gives them, or null. */
export function FieldDiff({ before, after }: { readonly before: unknown; readonly after: unknown }): ReactNode {
  const changes = fieldChanges(before, after);
  const hasBefore = changes.some((change) => change.before !== undefined);
  const hasAfter = changes.some((change) => change.after !== undefined);
  if (changes.length === 0) return <Text tone="muted">No fields changed.</Text>;
  return (
    <table className={styles.diff} aria-label="Changed fields">
      <thead>
        <tr>
          <th scope="col">Field</th>
          {hasBefore && <th scope="col">Before</th>}
          {hasAfter && <th scope="col">After</th>}
        </tr>
      </thead>
      <tbody>
        {changes.map((change, index) => (
          <tr key={index}>
            <th scope="row">{change.field}</th>
            {hasBefore && <Side value={change.before} className={hasAfter ? styles.before : undefined} />}
            {hasAfter && <Side value={change.after} className={hasBefore ? styles.after : undefined} />}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Side({ value, className }: { readonly value: unknown; readonly className: string | undefined }): ReactNode {
  const [isWhole, setWhole] = useState(false);
  if (value === undefined) return <td className={styles.absent}>absent</td>;
  const isText = typeof value === 'string' && value !== '';
  const flat = isText ? value : stringifyJson(value);
  const text = isText || flat.length < 40 ? flat : stringifyJson(value, 2);
  const isCut = !isWhole && text.length > SHOWN_CHARACTERS;
  return (
    <td className={className}>
      <span className={value === null || value === REDACTED ? styles.absent : isText ? undefined : styles.json}>
        {isCut ? `${text.slice(0, SHOWN_CHARACTERS)}…` : text}
      </span>
      {isCut && (
        <Button size="sm" variant="ghost" onClick={() => setWhole(true)}>
          Show all
        </Button>
      )}
    </td>
  );
}
