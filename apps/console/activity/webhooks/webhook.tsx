import type { ReactNode } from 'react';
import { CodeBlock, SecretDialog, Status } from '../../kit/index.ts';

export interface Webhook {
  readonly id: string;
  readonly url: string;
  readonly events: string[];
  readonly where: string | null;
  readonly timeoutSeconds: number;
  readonly status: 'active' | 'paused' | 'disabled';
  readonly failingSince: string | null;
  readonly createdAt: string;
}

const VERIFYING = `import { Webhook } from 'standardwebhooks';

const event = new Webhook(secret).verify(rawBody, request.headers);`;

export function WebhookStatus({ webhook: { status, failingSince } }: { readonly webhook: Webhook }): ReactNode {
  if (status === 'disabled') return <Status value={status} tone="danger" />;
  return status === 'active' && failingSince ? <Status value="failing" tone="warning" /> : <Status value={status} />;
}

export function SigningSecret({
  secret,
  onClose,
}: {
  readonly secret: string;
  readonly onClose: () => void;
}): ReactNode {
  return (
    <SecretDialog title="Copy the signing secret" label="Signing secret" secret={secret} onClose={onClose}>
      <CodeBlock title="The receiver checks each request with it" code={VERIFYING} language="typescript" wrap />
    </SecretDialog>
  );
}
