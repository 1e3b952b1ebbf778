import { Check, Minus, type LucideIcon } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import styles from './choices.module.css';
import { cx } from './cx.ts';
import { VisuallyHidden } from './text.tsx';

interface ToggleProps {
  readonly checked: boolean;
  readonly onChange: (checked: boolean) => void;
  readonly label: ReactNode;
  readonly hint?: ReactNode;
  readonly hideLabel?: boolean;
  readonly disabled?: boolean;
}

function Labelled(props: ToggleProps & { readonly id: string; readonly children: ReactNode }): ReactNode {
  const { id, label, hint, hideLabel, children } = props;
  const caption = <label htmlFor={id}>{label}</label>;
  return (
    <div className={styles.toggle}>
      <span className={styles.box}>{children}</span>
      {hideLabel ? (
        <VisuallyHidden>{caption}</VisuallyHidden>
      ) : (
        <div className={styles.caption}>
          {caption}
          {hint && <Hint id={id}>{hint}</Hint>}
        </div>
      )}
    </div>
  );
}

function Hint({ id, children }: { readonly id: string; readonly children: ReactNode }): ReactNode {
  return (
    <span id={`${id}-hint`} className={styles.hint}>
      {children}
    </span>
  );
}

export function Checkbox(props: ToggleProps & { readonly indeterminate?: boolean }): ReactNode {
  const { checked, onChange, hint, disabled, indeterminate = false } = props;
  const id = useId();
  return (
    <Labelled id={id} {...props}>
      <input
        ref={(input) => {
          if (input) input.indeterminate = indeterminate;
        }}
        id={id}
        type="checkbox"
        className={styles.checkbox}
        checked={checked}
        disabled={disabled}
        aria-describedby={hint ? `${id}-hint` : undefined}
        onChange={(event) => onChange(event.target.checked)}
      />
      {indeterminate ? <Minus size={12} /> : checked && <Check size={12} />}
    </Labelled>
  );
}

export function Switch(props: ToggleProps): ReactNode {
  const { checked, onChange, hint, disabled } = props;
  const id = useId();
  return (
    <Labelled id={id} {...props}>
      <input
        id={id}
        type="checkbox"
        role="switch"
        className={styles.switch}
        checked={checked}
        aria-checked={checked}
        disabled={disabled}
        aria-describedby={hint ? `${id}-hint` : undefined}
        onChange={(event) => onChange(event.target.checked)}
      />
    </Labelled>
  );
}

export interface Choice<Value> {
  readonly value: Value;
  readonly label: ReactNode;
  readonly description?: ReactNode;
  readonly icon?: LucideIcon;
  readonly disabled?: boolean;
}

interface ChoiceProps<Value> {
  readonly label: string;
  readonly value: Value;
  readonly onChange: (value: Value) => void;
  readonly options: readonly Choice<Value>[];
  /** The least width of a card, in pixels. */
  readonly min?: number;
  readonly disabled?: boolean;
}

function Radios<Value extends string>(props: ChoiceProps<Value> & { readonly look: 'segments' | 'cards' }): ReactNode {
  const name = useId();
  return (
    <div
      role="radiogroup"
      aria-label={props.label}
      className={cx(styles.radios, styles[props.look])}
      style={{ gridTemplateColumns: `repeat(auto-fit, minmax(min(${props.min ?? 210}px, 100%), 1fr))` }}
    >
      {props.options.map(({ value, label, description, icon: Icon, disabled }, index) => (
        <label key={value}>
          <input
            type="radio"
            name={name}
            checked={value === props.value}
            disabled={disabled || props.disabled}
            aria-labelledby={`${name}-${index}`}
            aria-describedby={description ? `${name}-${index}-hint` : undefined}
            onChange={() => props.onChange(value)}
          />
          <span id={`${name}-${index}`} className={styles.name}>
            {Icon && <Icon size={16} />}
            {label}
          </span>
          {description && <Hint id={`${name}-${index}`}>{description}</Hint>}
        </label>
      ))}
    </div>
  );
}

export function Segmented<Value extends string>(props: ChoiceProps<Value>): ReactNode {
  return <Radios look="segments" {...props} />;
}

export function ChoiceCards<Value extends string>(props: ChoiceProps<Value>): ReactNode {
  return <Radios look="cards" {...props} />;
}
