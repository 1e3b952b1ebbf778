import { ChevronDown, Search, X } from 'lucide-react';
import { useEffect, useEffectEvent, useState, type ComponentProps, type ReactNode } from 'react';
import { cx } from './cx.ts';
import { useControlProps } from './field.tsx';
import styles from './inputs.module.css';

const SEARCH_PAUSE_MS = 200;

interface Mono {
  readonly mono?: boolean;
}

export function Input({ mono, className, ...rest }: ComponentProps<'input'> & Mono): ReactNode {
  return (
    <input
      className={cx(styles.control, mono && styles.mono, className)}
      autoComplete="off"
      spellCheck={false}
      {...useControlProps()}
      {...rest}
    />
  );
}

export function Textarea({ mono, className, ...rest }: ComponentProps<'textarea'> & Mono): ReactNode {
  return (
    <textarea
      className={cx(styles.control, styles.textarea, mono && styles.mono, className)}
      rows={3}
      spellCheck={!mono}
      {...useControlProps()}
      {...rest}
    />
  );
}

export function Select({ className, style, ...rest }: ComponentProps<'select'>): ReactNode {
  return (
    <span data-select className={cx(styles.select, className)} style={style}>
      <select className={styles.control} {...useControlProps()} {...rest} />
      <ChevronDown size={14} />
    </span>
  );
}

export interface PlainSelectProps {
  readonly options: readonly string[];
  readonly value: string;
  readonly onChange: (value: string) => void;
  /** The words for the empty value, if it may be chosen. */
  readonly none?: string;
  /** Where there is no field around it. */
  readonly label?: string;
}

/** Its options are their own labels. A value that is not among them, as one from a URL may be, is shown too. */
export function PlainSelect({ options, value, onChange, none, label }: PlainSelectProps): ReactNode {
  return (
    <Select aria-label={label} value={value} onChange={(event) => onChange(event.target.value)}>
      {none !== undefined && <option value="">{none}</option>}
      {[...new Set([...options, value])].filter(Boolean).map((option) => (
        <option key={option}>{option}</option>
      ))}
    </Select>
  );
}

interface SearchProps {
  readonly value: string;
  /** Called once typing pauses, or the box is left. */
  readonly onChange: (text: string) => void;
  readonly label: string;
  readonly placeholder?: string;
}

export function SearchInput({ value, onChange, label, placeholder = label }: SearchProps): ReactNode {
  const [text, setText] = useState(value);
  const [seen, setSeen] = useState(value);
  const [sent, setSent] = useState(value);
  // A value from elsewhere replaces the text. The echo of what was sent must not, since typing may have gone on.
  if (value !== seen) {
    setSeen(value);
    setSent(value);
    if (value !== sent) setText(value);
  }
  function send(): void {
    if (text === sent) return;
    setSent(text);
    onChange(text);
  }
  const paused = useEffectEvent(send);
  useEffect(() => {
    const timer = text === sent ? undefined : setTimeout(paused, SEARCH_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [text, sent]);
  return (
    <span className={styles.search}>
      <Search size={14} />
      <Input
        type="search"
        aria-label={label}
        placeholder={placeholder}
        value={text}
        onChange={(event) => setText(event.target.value)}
        // Sent later, it would change the URL and so cancel the way to a link that has just been clicked.
        onBlur={send}
      />
    </span>
  );
}

interface TagProps {
  readonly value: readonly string[];
  readonly onChange: (value: string[]) => void;
  readonly placeholder?: string;
  readonly disabled?: boolean;
  /** When there is no field around it. */
  readonly label?: string;
}

/** Enter, a comma or leaving the box ends an entry. */
export function TagInput({ value, onChange, placeholder, disabled, label }: TagProps): ReactNode {
  const [draft, setDraft] = useState('');
  function add(text: string): void {
    const entries = text.split(',').flatMap((entry) => entry.trim() || []);
    if (entries.length > 0) onChange([...new Set([...value, ...entries])]);
    setDraft('');
  }
  return (
    <div className={cx(styles.control, styles.tags)}>
      {value.map((tag) => (
        <span key={tag} className={styles.tag}>
          {tag}
          {!disabled && (
            <button type="button" aria-label={`Remove ${tag}`} onClick={() => onChange(value.filter((t) => t !== tag))}>
              <X size={12} />
            </button>
          )}
        </span>
      ))}
      <input
        aria-label={label}
        {...useControlProps()}
        value={draft}
        disabled={disabled}
        placeholder={value.length === 0 && !disabled ? placeholder : undefined}
        autoComplete="off"
        spellCheck={false}
        onChange={({ target }) => (target.value.includes(',') ? add(target.value) : setDraft(target.value))}
        onBlur={() => add(draft)}
        onKeyDown={(event) => {
          if (event.key === 'Backspace' && draft === '') onChange(value.slice(0, -1));
          if (event.key !== 'Enter' || draft === '') return;
          event.preventDefault();
          add(draft);
        }}
      />
    </div>
  );
}
