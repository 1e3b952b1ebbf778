import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button, Field, Row, Stack, TagInput } from '../kit/index.ts';
import { useRoles } from './lookups.ts';

interface Props {
  readonly label: string;
  readonly name: string;
  readonly hint?: string;
  readonly value: string[];
  readonly onChange: (value: string[]) => void;
  /** A role cannot inherit itself. */
  readonly except?: string;
}

const MOST_OFFERED = 12;

/** A policy can ask for a role that nothing declares, so any name is taken. Those that exist are offered. */
export function RolesField({ label, name, hint, value, onChange, except }: Props): ReactNode {
  const known = useRoles().data?.items.map((role) => role.name) ?? [];
  const offered = known.filter((role) => role !== except && !value.includes(role)).slice(0, MOST_OFFERED);
  return (
    <Stack gap={2}>
      <Field label={label} name={name} hint={hint} optional>
        <TagInput value={value} onChange={onChange} placeholder="Type a role and press Enter" />
      </Field>
      {offered.length > 0 && (
        <Row gap={1} wrap>
          {offered.map((role) => (
            <Button
              key={role}
              size="sm"
              variant="ghost"
              icon={Plus}
              aria-label={`Add the role ${role}`}
              onClick={() => onChange([...value, role])}
            >
              {role}
            </Button>
          ))}
        </Row>
      )}
    </Stack>
  );
}
