import { useState, type ReactNode } from 'react';
import { requireObject } from '../../access/json-object.ts';
import { useOutline } from '../../access/lookups.ts';
import { MemberFields } from '../../access/member-fields.tsx';
import { useTenant } from '../../api/index.ts';
import { Field, FormDialog, Input, Select, useForm } from '../../kit/index.ts';
import type { Run } from './views.ts';

interface Props {
  readonly initial: string;
  readonly onStarted: (runId: string) => void;
  readonly onClose: () => void;
}

export function RunDialog({ initial, onStarted, onClose }: Props): ReactNode {
  const { admin } = useTenant();
  const jobs = useOutline()?.jobs ?? [];
  const [name, setName] = useState(initial);
  const [args, setArgs] = useState('');
  const [delay, setDelay] = useState('');
  const job = jobs.find((each) => each.name === name);
  const form = useForm(async () => {
    const run = await admin.post<Run>('/jobs', {
      name,
      args: requireObject('args', args),
      delaySeconds: Number(delay),
    });
    onStarted(run.id);
  });
  return (
    <FormDialog form={form} onClose={onClose} title="Run a job" submit="Run">
      <Field label="Job" name="name" hint={job?.doc ?? undefined}>
        <Select
          value={name}
          onChange={({ target }) => {
            setName(target.value);
            setArgs('');
          }}
        >
          {jobs.map((each) => (
            <option key={each.name}>{each.name}</option>
          ))}
        </Select>
      </Field>
      {job && job.parameters.length > 0 && (
        <MemberFields
          key={name}
          label="Arguments"
          name="args"
          members={job.parameters}
          value={args}
          onChange={setArgs}
        />
      )}
      <Field label="Delay in seconds" name="delaySeconds" optional>
        <Input type="number" min={0} placeholder="0" value={delay} onChange={({ target }) => setDelay(target.value)} />
      </Field>
    </FormDialog>
  );
}
