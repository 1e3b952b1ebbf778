import { Check, Minus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineField } from '#codegen';
import { stringifyJson } from '../../api/index.ts';
import { Badge, formatBytes } from '../../kit/index.ts';
import { FileChip } from '../files/file-chip.tsx';
import { isJsonField, isNumberField } from './draft.ts';
import { momentKind, shownInstant } from './moment-text.ts';
import { byteLength, shortText, textOf } from './value-text.ts';
import styles from './value-view.module.css';

const SHOWN_LENGTH = 240;
const SHOWN_ITEMS = 12;

interface Props {
  readonly field: OutlineField;
  readonly value: unknown;
}

/** A word in place of a value, which must not look like text that says the same. */
export function Absence({ children }: { readonly children: string }): ReactNode {
  return <span className={styles.absence}>{children}</span>;
}

/** A value on one line. */
export function ValueView({ field, value }: Props): ReactNode {
  if (value === undefined) return null;
  if (value === null) return <Absence>null</Absence>;
  if (isJsonField(field)) return <span className={styles.mono}>{shortText(stringifyJson(value), SHOWN_LENGTH)}</span>;
  if (!Array.isArray(value)) return <Single field={field} value={value} />;
  if (value.length === 0) return <Absence>no items</Absence>;
  const isBare = field.kind === 'File' || field.kind === 'Enum';
  return (
    <span className={styles.items}>
      {value.slice(0, SHOWN_ITEMS).map((item: unknown, index) => (
        <span key={index} className={isBare ? styles.bare : styles.item}>
          <Single field={field} value={item} />
        </span>
      ))}
      {value.length > SHOWN_ITEMS && <Absence>{`+${value.length - SHOWN_ITEMS}`}</Absence>}
    </span>
  );
}

function Single({ field, value }: Props): ReactNode {
  const text = textOf(value);
  if (text === '') return <Absence>empty</Absence>;
  switch (field.kind) {
    case 'Boolean':
      return (
        <span className={value ? styles.yes : styles.no}>
          {value ? <Check size={14} aria-hidden /> : <Minus size={14} aria-hidden />}
          {text}
        </span>
      );
    case 'Enum':
      return <Badge>{text}</Badge>;
    case 'File':
      return <FileChip id={text} />;
    case 'Bytes':
      return <Absence>{formatBytes(byteLength(text))}</Absence>;
    case 'DateTime':
      return <span className={styles.figures}>{momentKind(field) === 'instant' ? shownInstant(text) : text}</span>;
    default: {
      const isId = field.default?.kind === 'id' || field.native?.name === 'Uuid';
      const className = isNumberField(field) ? styles.figures : isId ? styles.mono : styles.text;
      return <bdi className={className}>{shortText(text, SHOWN_LENGTH)}</bdi>;
    }
  }
}
