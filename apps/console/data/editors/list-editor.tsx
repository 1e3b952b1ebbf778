import { ArrowUp, Plus, X } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineField } from '#codegen';
import { Button, IconButton, Row, Text } from '../../kit/index.ts';
import styles from './editors.module.css';
import { TextEditor } from './text-editor.tsx';
import { ValueInput } from './value-input.tsx';

const SHOWN_ITEMS = 50;

interface Props {
  readonly field: OutlineField;
  readonly items: readonly string[];
  readonly onChange: (items: readonly string[]) => void;
  /** What having no items means. */
  readonly placeholder?: string;
}

export function ListEditor({ field, items, onChange, placeholder }: Props): ReactNode {
  const [shown, setShown] = useState(SHOWN_ITEMS);
  const [added, setAdded] = useState<number>();
  const Item = field.kind === 'String' ? TextEditor : ValueInput;

  function add(): void {
    setAdded(items.length);
    onChange([...items, '']);
  }

  function focusIfAdded(row: HTMLElement | null, index: number): void {
    if (!row || index !== added) return;
    row.querySelector<HTMLElement>('input, select, textarea')?.focus();
    setAdded(undefined);
  }

  return (
    <div className={styles.list}>
      {items.slice(0, shown).map((item, index) => (
        <div key={index} ref={(row) => focusIfAdded(row, index)} className={styles.withButtons}>
          <Item
            field={field}
            label={`${field.name}, item ${index + 1}`}
            text={item}
            onChange={(text) => onChange(items.with(index, text))}
          />
          <IconButton
            icon={ArrowUp}
            label={`Move item ${index + 1} up`}
            disabled={index === 0}
            onClick={() => onChange(items.toSpliced(index, 1).toSpliced(index - 1, 0, item))}
          />
          <IconButton icon={X} label={`Remove item ${index + 1}`} onClick={() => onChange(items.toSpliced(index, 1))} />
        </div>
      ))}
      <Row gap={2}>
        {items.length > shown ? (
          <Button size="sm" onClick={() => setShown(shown + SHOWN_ITEMS)}>
            Show more of {items.length} items
          </Button>
        ) : (
          <Button size="sm" icon={Plus} onClick={add}>
            Add item
          </Button>
        )}
        {items.length === 0 && (
          <Text tone="muted" size="sm">
            {placeholder || 'No items'}
          </Text>
        )}
      </Row>
    </div>
  );
}
