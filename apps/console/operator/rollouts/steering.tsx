import { History, Pause, Play, RotateCw } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { ApiError, control, useAction, type Operation } from '../../api/index.ts';
import { Alert, Button, Confirm, Field, FormDialog, Input, plural, useForm } from '../../kit/index.ts';
import { useConsent } from '../../schema/plan/consent.tsx';
import type { Plan } from '../../schema/plan/plan.ts';
import { StepList } from '../../schema/plan/step-list.tsx';
import { usePacing, useSpeed } from './pacing.tsx';
import { rolloutHref, rolloutPath, type Rollout } from './rollout.ts';

interface SteerProps {
  readonly rollout: Rollout;
  readonly onClose: () => void;
}

/** For the latest rollout: no other can be steered. */
export function Steering({ rollout }: { readonly rollout: Rollout }): ReactNode {
  const { status, fleet, baseVersion, pending, failed, skipped } = rollout;
  const [dialog, setDialog] = useState<'resume' | 'retry' | 'cancel' | 'rollback'>();
  const close = (): void => setDialog(undefined);
  const pause = useAction(() => control.post(`${rolloutPath(rollout)}/pause`));
  const hasStopped = status === 'paused' || status === 'failed';
  return (
    <>
      {fleet !== null && baseVersion > 0 && status !== 'running' && (
        <Button icon={History} onClick={() => setDialog('rollback')}>
          Roll back
        </Button>
      )}
      {(hasStopped || status === 'running') && <Button onClick={() => setDialog('cancel')}>Cancel rollout</Button>}
      {failed + skipped > 0 && status !== 'running' && status !== 'cancelled' && (
        <Button icon={RotateCw} onClick={() => setDialog('retry')}>
          Retry failed
        </Button>
      )}
      {status === 'running' && (
        <Button icon={Pause} loading={pause.isPending} onClick={() => pause.mutate()}>
          Pause
        </Button>
      )}
      {hasStopped && (pending > 0 || status === 'paused') && (
        <Button variant="primary" icon={Play} onClick={() => setDialog('resume')}>
          Resume
        </Button>
      )}
      {(dialog === 'resume' || dialog === 'retry') && <RestartDialog verb={dialog} rollout={rollout} onClose={close} />}
      {dialog === 'rollback' && <RollbackDialog rollout={rollout} onClose={close} />}
      {dialog === 'cancel' && (
        <Confirm
          title="Stop this rollout for good?"
          confirm="Stop for good"
          danger
          onClose={close}
          action={() => control.post(`${rolloutPath(rollout)}/cancel`)}
        >
          The tenants in hand are finished, and no others are begun. Those that have the new version keep it.
        </Confirm>
      )}
    </>
  );
}

function RestartDialog({ verb, rollout, onClose }: SteerProps & { readonly verb: 'resume' | 'retry' }): ReactNode {
  const { fleet, concurrency, maxFailures, failed, skipped, pending, allow } = rollout;
  const isRetry = verb === 'retry';
  const speed = useSpeed({ concurrency, maxFailures: isRetry ? maxFailures : Math.max(maxFailures, failed) });
  // Whether a step is slow depends on a tenant's rows, so it is the risk that turns up midway.
  const consent = useConsent([], fleet ?? '', fleet === null || allow.includes('slow') ? [] : ['slow']);
  const form = useForm(() =>
    control.post(`${rolloutPath(rollout)}/${verb}`, { ...speed.read(), allow: consent.allow }),
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={isRetry ? `Retry ${plural(failed + skipped, 'tenant')}` : 'Resume the rollout'}
      description={
        isRetry
          ? 'Then it goes on with those that are pending.'
          : `It goes on with the ${plural(pending, 'pending tenant')}.${failed > 0 ? ' The failures so far count.' : ''}`
      }
      submit={isRetry ? 'Retry' : 'Resume'}
    >
      {speed.fields}
      {consent.fields}
    </FormDialog>
  );
}

/** A fleet's rollback has no dry run. One with risks is refused with its plan, which is then put to the user. */
function RollbackDialog({ rollout, onClose }: SteerProps): ReactNode {
  const navigate = useNavigate();
  const [version, setVersion] = useState('');
  const [plan, setPlan] = useState<Plan>();
  const consent = useConsent(plan?.requires ?? [], rollout.fleet ?? '', ['slow']);
  const pacing = usePacing(rollout.total);
  const form = useForm(async () => {
    const body = { ...pacing.read(), version: version === '' ? undefined : Number(version), allow: consent.allow };
    try {
      const { id } = await control.post<Operation>(`${rolloutPath(rollout)}/rollback`, body);
      onClose();
      await navigate(rolloutHref({ fleet: rollout.fleet, id }));
    } catch (error) {
      if (!(error instanceof ApiError) || error.code !== 'risk_not_allowed') throw error;
      setPlan(error.problem as unknown as Plan);
    }
  });
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      keepOpen
      size={plan ? 'lg' : 'md'}
      title="Roll the fleet back"
      description="A new rollout, with the schema of an earlier version. Each member gets its hidden data back."
      submit="Roll back"
      danger={plan?.requires.includes('destructive')}
      disabled={!consent.given}
    >
      {plan ? (
        <>
          <Alert tone="warning" title="Nothing has started: these steps need your consent" />
          <StepList steps={plan.steps} />
        </>
      ) : (
        <>
          <Field label="To version" name="version" optional hint="Unless given, the one before this rollout.">
            <Input
              type="number"
              min={1}
              max={rollout.baseVersion}
              value={version}
              onChange={(event) => setVersion(event.target.value)}
            />
          </Field>
          {pacing.fields}
        </>
      )}
      {consent.fields}
    </FormDialog>
  );
}
