import { ScrollText } from 'lucide-react';
import type { ReactNode } from 'react';
import { useControl, useControlList, useTenant, type Page } from '../../api/index.ts';
import {
  Checkbox,
  CodeBlock,
  Details,
  Empty,
  formatDuration,
  PagedTable,
  PlainSelect,
  SearchInput,
  Section,
  Sheet,
  Stack,
  Status,
  Text,
  Time,
  Toolbar,
  useParam,
  useParamHref,
} from '../../kit/index.ts';

interface LoggedCall {
  readonly id: string;
  readonly at: string;
  readonly procedure: string;
  readonly requestId: string;
  readonly failed: boolean;
  readonly durationMs: number;
  readonly lines: readonly { readonly at: string; readonly level: string; readonly message: string }[];
}

const WATCH_MS = 5000;
const PREVIEW_LENGTH = 100;

function Lines({ call }: { readonly call: LoggedCall }): ReactNode {
  const text = call.lines.map(({ at, level, message }) => `${at.slice(11, 23)}  ${level.padEnd(5)}  ${message}`);
  return <CodeBlock code={text.join('\n')} wrap />;
}

/** Nothing, for a call that logged nothing. */
export function CallLog({ requestId }: { readonly requestId: string }): ReactNode {
  const [call] = useControl<Page<LoggedCall>>(`${useTenant().base}/function-logs`, { requestId }).data?.items ?? [];
  return (
    call && (
      <Section title="Log">
        <Lines call={call} />
      </Section>
    )
  );
}

export function FunctionLogs({ names }: { readonly names: readonly string[] }): ReactNode {
  const [procedure, setProcedure] = useParam('procedure');
  const [requestId, setRequestId] = useParam('requestId');
  const [failed, setFailed] = useParam('failed');
  const [openId, setOpenId] = useParam('open');
  const paramHref = useParamHref();
  const filters = { procedure, requestId: requestId.trim(), failed };
  const list = useControlList<LoggedCall>(`${useTenant().base}/function-logs`, filters, { refetchInterval: WATCH_MS });
  const open = list.items.find(({ id }) => id === openId);
  const outcome = (call: LoggedCall): ReactNode => <Status value={call.failed ? 'failed' : 'succeeded'} />;
  return (
    <Stack gap={4}>
      <Toolbar>
        <SearchInput label="Request id" placeholder="Request id" value={requestId} onChange={setRequestId} />
        <PlainSelect
          label="Procedure"
          none="All procedures"
          options={names}
          value={procedure}
          onChange={setProcedure}
        />
        <Checkbox
          label="Only failures"
          checked={failed === 'true'}
          onChange={(checked) => setFailed(checked ? 'true' : '')}
        />
      </Toolbar>
      <PagedTable
        list={list}
        label="Logged calls"
        rowKey={({ id }) => id}
        to={({ id }) => paramHref({ open: id })}
        columns={[
          { header: 'Procedure', cell: (call) => call.procedure },
          { header: 'Outcome', cell: outcome },
          {
            header: 'Last line',
            secondary: true,
            cell: ({ lines }) => (
              <Text mono size="sm">
                {lines.at(-1)?.message.split('\n', 1)[0]?.slice(0, PREVIEW_LENGTH)}
              </Text>
            ),
          },
          { header: 'Took', secondary: true, align: 'end', cell: ({ durationMs }) => formatDuration(durationMs) },
          { header: 'When', cell: ({ at }) => <Time value={at} /> },
        ]}
        empty={
          <Empty
            icon={ScrollText}
            title={Object.values(filters).some(Boolean) ? 'No call matches' : 'Nothing is logged'}
          >
            A call that writes to ctx.log or crashes is kept here for seven days.
          </Empty>
        }
      />
      {open && (
        <Sheet size="lg" title={open.procedure} onClose={() => setOpenId('')}>
          <Stack gap={4}>
            <Details
              items={[
                ['Outcome', outcome(open)],
                ['When', <Time key="at" value={open.at} absolute />],
                ['Took', formatDuration(open.durationMs)],
                [
                  'Request id',
                  <Text key="id" mono>
                    {open.requestId}
                  </Text>,
                ],
              ]}
            />
            <Lines call={open} />
          </Stack>
        </Sheet>
      )}
    </Stack>
  );
}
