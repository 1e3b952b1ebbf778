import { useQuery } from '@tanstack/react-query';
import { KeyRound, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAction, useRuntime, useTenant } from '../../api/index.ts';
import {
  Button,
  Card,
  CodeBlock,
  ErrorAlert,
  JsonBlock,
  Row,
  Segmented,
  Spacer,
  Text,
  TextLink,
  useParam,
} from '../../kit/index.ts';
import { createFirstKey, FIRST_KEY_DAYS, useFirstKey } from '../first-key.ts';
import { curlSnippet, fetchSnippet } from './snippets.ts';

const CLIENTS = [
  { value: 'curl', label: 'curl' },
  { value: 'fetch', label: 'JavaScript' },
];

/** `route` is that of a model to ask for, unless a template has suggested a request. */
export function FirstRequest({ route }: { readonly route: string }): ReactNode {
  const { tenant, canWrite, href } = useTenant();
  const runtime = useRuntime();
  const first = useFirstKey(tenant);
  const [client, setClient] = useParam('client', 'curl');
  const request = first?.request ?? `/api/${route}?limit=3`;
  const createKey = useAction(() => createFirstKey(tenant));
  const answer = useQuery({
    queryKey: ['runtime', tenant.slug, 'first-request', request],
    queryFn: ({ signal }) => runtime.get(request, { signal }),
    enabled: first?.welcome === true,
    refetchOnWindowFocus: false,
    gcTime: 0,
  });

  const url = tenant.url + request;
  return (
    <Card
      title={first?.welcome ? 'Your API is live' : 'Make a request'}
      description={
        first ? 'Paste this into a terminal. It works as it is.' : 'Put a service key in TERRACE_KEY, and run this.'
      }
      actions={<Segmented label="Client" value={client} onChange={setClient} options={CLIENTS} />}
    >
      <CodeBlock
        wrap
        copyLabel="Copy the request"
        language={client === 'curl' ? 'shell' : 'typescript'}
        code={client === 'curl' ? curlSnippet(url, first?.key) : fetchSnippet(url, first?.key)}
      />
      <Row wrap gap={3}>
        {first && (
          <Text tone="muted" size="sm" style={{ flex: '100 1 240px' }}>
            This <TextLink to={href('access/keys')}>service key</TextLink> bypasses your rules, so keep it out of
            browsers. It lasts {FIRST_KEY_DAYS} days, and will not be shown again.
          </Text>
        )}
        {!first && canWrite && (
          <Button size="sm" icon={KeyRound} loading={createKey.isPending} onClick={() => createKey.mutate()}>
            Fill in a {FIRST_KEY_DAYS}-day key
          </Button>
        )}
        <Spacer />
        <Button size="sm" icon={Play} loading={answer.isFetching} onClick={() => void answer.refetch()}>
          Send it
        </Button>
      </Row>
      {answer.error && <ErrorAlert error={answer.error} />}
      {answer.isSuccess && (
        <JsonBlock title="Response" value={answer.data} maxHeight={280} copyLabel="Copy the response" />
      )}
    </Card>
  );
}
