import type { ReactNode } from 'react';
import { useControl, type Page } from '../api/index.ts';
import { Select } from '../kit/index.ts';

/** The largest page. */
export const WHOLE_LIST = { limit: 1000 };

interface ChoiceProps {
  readonly value: string;
  readonly onChange: (value: string) => void;
  /** The words for the empty value, if it may be chosen. */
  readonly none?: string;
  /** Where there is no field around it. */
  readonly label?: string;
}

export function Choice({
  options,
  value,
  onChange,
  none,
  label,
}: ChoiceProps & { readonly options: readonly string[] }): ReactNode {
  return (
    <Select aria-label={label} value={value} onChange={(event) => onChange(event.target.value)}>
      {none !== undefined && <option value="">{none}</option>}
      {[...new Set([...options, value])].filter(Boolean).map((option) => (
        <option key={option}>{option}</option>
      ))}
    </Select>
  );
}

interface NameSelectProps extends ChoiceProps {
  readonly of: '/tiers' | '/clusters' | '/fleets';
  readonly except?: string;
}

export function NameSelect({ of, except, ...choice }: NameSelectProps): ReactNode {
  const items = useControl<Page<{ name: string }>>(of, WHOLE_LIST).data?.items ?? [];
  return <Choice {...choice} options={items.map(({ name }) => name).filter((name) => name !== except)} />;
}
