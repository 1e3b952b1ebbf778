import type { ReactNode } from 'react';
import { FieldDiff } from '../../activity/field-diff.tsx';
import { Alert, Button, Row, Stack } from '../../kit/index.ts';
import { valueIn, type Values } from '../values/value-text.ts';
import type { RecordEdit } from './use-record-edit.ts';

/** The way out of a 412: what the other person changed, and a choice for each field that both did. */
export function OvertakenAlert({ edit }: { readonly edit: RecordEdit }): ReactNode {
  if (!edit.overtaken) return null;
  const { before, after, theirs } = edit.overtaken;
  const contested = edit.overtaken.contested.filter((name) => edit.changed.includes(name));
  const picked = (record: Values): Values => Object.fromEntries(theirs.map((name) => [name, valueIn(record, name)]));
  return (
    <Alert tone="warning" title="Someone changed this record while you had it open">
      <Stack gap={2}>
        {theirs.length > 0 && <FieldDiff before={picked(before)} after={picked(after)} />}
        {edit.changed.length > 0 && (
          <span>
            Your edits are not saved yet. Saving again adds them to the newer record
            {contested.length > 0 && `, and replaces their ${contested.join(', ')}`}.
          </span>
        )}
        {contested.length > 0 && (
          <Row gap={2} wrap>
            {contested.map((name) => (
              <Button key={name} size="sm" onClick={() => edit.undo(name)}>
                Take their {name}
              </Button>
            ))}
          </Row>
        )}
      </Stack>
    </Alert>
  );
}
