import { Command } from 'cmdk';
import { Check, ChevronsUpDown } from 'lucide-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { cx } from './cx.ts';
import { useControlProps } from './field.tsx';
import inputs from './inputs.module.css';
import list from './option-list.module.css';
import { Popover } from './popover.tsx';
import { Text } from './text.tsx';

export interface Option {
  readonly value: string;
  readonly label: string;
  readonly hint?: string;
}

interface ComboboxProps {
  readonly label: string;
  readonly value: string | null | undefined;
  readonly onChange: (value: string) => void;
  readonly options: readonly Option[];
  /** Given this, the caller does the searching. */
  readonly onSearch?: (text: string) => void;
  readonly loading?: boolean;
  readonly placeholder?: string;
  /** What to show for a value that may not be among the options. */
  readonly display?: ReactNode;
  readonly disabled?: boolean;
  readonly trigger?: ReactElement;
  /** Below the options. A click in it closes the list. */
  readonly footer?: ReactNode;
}

export function Combobox(props: ComboboxProps): ReactNode {
  const { label, value, onChange, options, onSearch, loading, placeholder = 'Choose…', disabled, footer } = props;
  const [open, setOpen] = useState(false);
  const [search, setSearch] = useState('');
  const { 'aria-invalid': _, ...field } = useControlProps();
  const chosen = props.display ?? options.find((option) => option.value === value)?.label ?? value;
  const shown = onSearch
    ? options
    : options.filter((option) => `${option.label} ${option.hint ?? ''}`.toLowerCase().includes(search.toLowerCase()));

  function find(text: string): void {
    setSearch(text);
    onSearch?.(text);
  }
  function toggle(next: boolean): void {
    setOpen(next);
    if (!next && search) find('');
  }

  const words = chosen || placeholder;
  const trigger = props.trigger ?? (
    <button
      type="button"
      className={cx(inputs.control, inputs.picker)}
      // A field's label names it. Elsewhere the name must hold the words that show, for those who speak to it.
      aria-label={field.id ? undefined : `${label}: ${typeof words === 'string' ? words : ''}`}
      disabled={disabled}
      {...field}
    >
      <Text truncate tone={chosen ? undefined : 'muted'}>
        {words}
      </Text>
      <ChevronsUpDown size={14} />
    </button>
  );
  return (
    <Popover trigger={trigger} label={label} open={open} onOpenChange={toggle} flush modal>
      <Command label={`Search: ${label}`} shouldFilter={false} className={list.root}>
        <Command.Input placeholder="Search…" value={search} onValueChange={find} />
        <Command.List label={label} hidden={shown.length === 0}>
          {shown.map((option) => (
            <Command.Item
              key={option.value}
              // cmdk trims a value, and takes an empty one for none.
              value={JSON.stringify(option.value)}
              onSelect={() => {
                toggle(false);
                onChange(option.value);
              }}
            >
              <Text truncate>{option.label}</Text>
              <span className={list.hint}>{option.hint}</span>
              {option.value === value && <Check size={14} />}
            </Command.Item>
          ))}
        </Command.List>
        {shown.length === 0 && <output className={list.empty}>{loading ? 'Searching…' : 'Nothing matches.'}</output>}
      </Command>
      {footer && (
        <div role="presentation" className={list.footer} onClick={() => toggle(false)}>
          {footer}
        </div>
      )}
    </Popover>
  );
}
