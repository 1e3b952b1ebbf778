import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { useTenant, type Operation } from '../../api/index.ts';
import { recordPath } from '../../data/paths.ts';
import { Alert, Button, Card, Form, plural, Section, Stack, Submit, Text, useForm } from '../../kit/index.ts';
import { textsOf, type Texts } from '../draft/release.ts';
import type { LiveSchema } from '../live-schema.ts';
import { useConsent } from './consent.tsx';
import { Blockers, PlanParts } from './plan-parts.tsx';
import type { Step, TenantPlan } from './plan.ts';
import { ReviewLayout } from './review-layout.tsx';
import { SourceDiff } from './source-diff.tsx';

interface TenantReviewProps {
  readonly plan: TenantPlan;
  readonly live: LiveSchema;
  readonly texts: Texts;
  /** The request that was planned. */
  readonly route: '/deployments' | '/rollback';
  readonly body: object;
  readonly verb: string;
  /** Why it cannot go ahead, whatever the plan says. */
  readonly obstacle?: string | undefined;
  readonly onReplan: () => void;
  readonly stepAction?: (step: Step) => ReactNode;
}

export function TenantReview(props: TenantReviewProps): ReactNode {
  const { plan, live, texts, route, body, verb, onReplan, stepAction } = props;
  const { tenant, slug, admin, href } = useTenant();
  const navigate = useNavigate();
  const consent = useConsent(plan.requires, slug);
  const form = useForm(async () => {
    const { id } = await admin.post<Operation>(route, { ...body, allow: consent.allow, expectedVersion: live.version });
    await navigate(href(`deploys/${id}`), { replace: true });
  });
  const recordUrl = (name: string, id: string): string | undefined => {
    const model = live.outline.models.find((each) => each.name === name);
    return model?.key.length === 1 ? href(recordPath(name, id)) : undefined;
  };

  const isBlocked = plan.blockers.length > 0;
  const obstacle =
    props.obstacle ?? (tenant.fleet !== null && `Only a rollout to ${tenant.fleet} can change this tenant.`);
  const decision = (
    <Card
      title={`Version ${plan.version + 1}`}
      description={`${plural(plan.steps.length, 'step')}. The API stays up throughout.`}
    >
      {obstacle || isBlocked ? (
        <Stack gap={3}>
          <Text tone="muted">{obstacle || 'It cannot go ahead until the rows or the schema are corrected.'}</Text>
          {isBlocked && (
            <Button icon={RefreshCw} onClick={onReplan}>
              Check again
            </Button>
          )}
        </Stack>
      ) : (
        <Form form={form}>
          {consent.fields || <Text tone="muted">Every step is safe.</Text>}
          <Submit disabled={!consent.given} variant={plan.requires.includes('destructive') ? 'danger' : 'primary'}>
            {verb}
          </Submit>
        </Form>
      )}
    </Card>
  );

  return (
    <ReviewLayout decision={decision}>
      {isBlocked && (
        <Alert tone="danger" title="Existing rows are in the way">
          <Blockers blockers={plan.blockers} recordUrl={recordUrl} />
        </Alert>
      )}
      <PlanParts plan={plan} action={stepAction} />
      <Section title="Source">
        <SourceDiff before={textsOf(live)} after={texts} />
      </Section>
    </ReviewLayout>
  );
}
