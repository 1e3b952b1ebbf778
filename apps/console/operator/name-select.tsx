import type { ReactNode } from 'react';
import { useControl, WHOLE_LIST, type Page } from '../api/index.ts';
import { PlainSelect, type PlainSelectProps } from '../kit/index.ts';

interface NameSelectProps extends Omit<PlainSelectProps, 'options'> {
  readonly of: '/tiers' | '/clusters' | '/fleets';
  readonly except?: string;
}

export function NameSelect({ of, except, ...choice }: NameSelectProps): ReactNode {
  const items = useControl<Page<{ name: string }>>(of, WHOLE_LIST).data?.items ?? [];
  return <PlainSelect {...choice} options={items.map(({ name }) => name).filter((name) => name !== except)} />;
}
