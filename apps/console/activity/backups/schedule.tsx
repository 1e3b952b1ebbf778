import { useState, type ReactNode } from 'react';
import { useAction, useControl, useTenant } from '../../api/index.ts';
import { Button, Card, Field, FormDialog, Input, Loaded, plural, Row, Time, useForm } from '../../kit/index.ts';

interface Plan {
  readonly everyHours: number;
  readonly keep: number;
  readonly keepDays: number | null;
  readonly nextAt: string;
}

export function Schedule(): ReactNode {
  const { admin, base, canWrite, isOwner } = useTenant();
  const query = useControl<{ schedule: Plan | null }>(`${base}/backups/schedule`);
  const [isEditing, setEditing] = useState(false);
  const stop = useAction(() => admin.delete('/backups/schedule'), { success: 'Scheduled backups stopped' });
  return (
    <Loaded query={query}>
      {({ schedule }) => (
        <>
          <Card
            title="Schedule"
            description={
              schedule ? (
                <>
                  {inWords(schedule)} The next is due <Time value={schedule.nextAt} />.
                </>
              ) : (
                'None. Backups are taken only when someone asks.'
              )
            }
            actions={
              canWrite &&
              isOwner && (
                <Row gap={2}>
                  {schedule && (
                    <Button variant="ghost" loading={stop.isPending} onClick={() => stop.mutate()}>
                      Stop
                    </Button>
                  )}
                  <Button onClick={() => setEditing(true)}>{schedule ? 'Change' : 'Set a schedule'}</Button>
                </Row>
              )
            }
          />
          {isEditing && <ScheduleDialog schedule={schedule} onClose={() => setEditing(false)} />}
        </>
      )}
    </Loaded>
  );
}

function inWords({ everyHours, keep, keepDays }: Plan): string {
  const [count, unit] = everyHours % 24 === 0 ? [everyHours / 24, 'day'] : [everyHours, 'hour'];
  const age = keepDays === null ? '' : `, for up to ${plural(keepDays, 'day')}`;
  return `Every ${count === 1 ? unit : plural(count, unit)}, keeping the latest ${keep}${age}.`;
}

function ScheduleDialog({
  schedule,
  onClose,
}: {
  readonly schedule: Plan | null;
  readonly onClose: () => void;
}): ReactNode {
  const { admin } = useTenant();
  const [everyHours, setEveryHours] = useState(String(schedule?.everyHours ?? 24));
  const [keep, setKeep] = useState(String(schedule?.keep ?? 7));
  const [keepDays, setKeepDays] = useState(String(schedule?.keepDays ?? ''));
  const [next, setNext] = useState('');
  const form = useForm(
    () => {
      const kept = schedule && Date.parse(schedule.nextAt) > Date.now() ? schedule.nextAt : undefined;
      const nextAt = next ? new Date(next).toISOString() : kept;
      const counts = {
        everyHours: Number(everyHours),
        keep: Number(keep),
        keepDays: keepDays ? Number(keepDays) : null,
      };
      return admin.put('/backups/schedule', { ...counts, ...(nextAt && { nextAt }) });
    },
    { success: 'Schedule saved' },
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title="Schedule backups"
      description="An old one is deleted only when a new one has succeeded."
      submit="Save"
    >
      <Field label="Hours between backups" name="everyHours">
        <Input
          type="number"
          required
          min={1}
          value={everyHours}
          onChange={({ target }) => setEveryHours(target.value)}
        />
      </Field>
      <Field label="How many to keep" name="keep">
        <Input type="number" required min={1} value={keep} onChange={({ target }) => setKeep(target.value)} />
      </Field>
      <Field label="Days to keep each" name="keepDays" hint="The newest is kept however old it is." optional>
        <Input type="number" min={1} value={keepDays} onChange={({ target }) => setKeepDays(target.value)} />
      </Field>
      <Field
        label="Next backup"
        name="nextAt"
        hint={`In your time zone. If empty, ${schedule ? 'as planned' : 'at once'}.`}
        optional
      >
        <Input
          type="datetime-local"
          max="9999-12-31T23:59"
          value={next}
          onChange={({ target }) => setNext(target.value)}
        />
      </Field>
    </FormDialog>
  );
}
