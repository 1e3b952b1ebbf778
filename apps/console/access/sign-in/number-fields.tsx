import { useState, type ReactNode } from 'react';
import { Field, Input } from '../../kit/index.ts';
import styles from './sign-in.module.css';

interface Props {
  readonly label: string;
  /** Below `auth.` */
  readonly name: string;
  readonly hint?: string;
  readonly min: number;
  readonly max: number;
  readonly value: number;
  readonly onChange: (value: number) => void;
}

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

export function NumberField({ label, name, hint, min, max, value, onChange }: Props): ReactNode {
  // An empty box has no number to report, and must still show as empty.
  const [isBlank, setBlank] = useState(false);
  return (
    <Field label={label} name={`auth.${name}`} hint={hint}>
      <Input
        className={styles.number}
        type="number"
        required
        min={min}
        max={max}
        value={isBlank ? '' : value}
        onBlur={() => setBlank(false)}
        onChange={({ target }) => {
          setBlank(target.value === '');
          if (target.value !== '') onChange(target.valueAsNumber);
        }}
      />
    </Field>
  );
}

export function SecondsField({ hint, ...props }: Props): ReactNode {
  return <NumberField {...props} hint={[`${inWords(props.value)}.`, hint].filter(Boolean).join(' ')} />;
}

function inWords(seconds: number): string {
  const [unit, size] = UNITS.find(([, each]) => seconds >= each && seconds % each === 0) ?? ['second', 1];
  return new Intl.NumberFormat('en', { style: 'unit', unit, unitDisplay: 'long' }).format(seconds / size);
}
