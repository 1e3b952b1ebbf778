import { Circle, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { Card, Progress, Row, Spacer, Spinner, Stack, Text } from '../../kit/index.ts';
import type { Launch, Step } from './use-launch.ts';

const LABELS: Readonly<Record<Step, string>> = {
  create: 'Create the tenant',
  deploy: 'Deploy the schema',
  sample: 'Add sample records',
  key: 'Make a service key',
};

export function LaunchProgress({ launch, steps }: { readonly launch: Launch; readonly steps: Step[] }): ReactNode {
  const { done, operation } = launch;
  const current = steps.find((step) => !done.includes(step));
  const within = (operation?.progress?.done ?? 0) / (operation?.progress?.total || Infinity);
  return (
    <Card>
      <Progress label="Setting up" value={done.length + within} max={steps.length} />
      <Stack gap={3} role="status">
        {steps.map((step) => (
          <Row key={step} gap={3}>
            {step === current && <Spinner label="Under way" />}
            {done.includes(step) && <CircleCheck size={16} color="var(--success)" role="img" aria-label="Done" />}
            {step !== current && !done.includes(step) && <Circle size={16} color="var(--border-strong)" />}
            <Text strong={step === current}>{LABELS[step]}</Text>
            <Spacer />
            <Text tone="muted" size="sm" truncate>
              {step === current && operation?.progress?.message}
            </Text>
          </Row>
        ))}
      </Stack>
    </Card>
  );
}
