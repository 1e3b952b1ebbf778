import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Code, CodeBlock, Dialog, Row, Segmented, Text } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import type { View } from '../view/view.ts';
import { curlOf } from './curl.ts';
import { tokenVariable } from './read-request.ts';
import { typescriptOf } from './typescript.ts';

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly id?: string;
  readonly onClose: () => void;
}

const LANGUAGES = [
  { value: 'curl', label: 'curl' },
  { value: 'typescript', label: 'TypeScript' },
];

export function RequestDialog({ model, view, id, onClose }: Props): ReactNode {
  const { catalog, client, caller } = useData();
  const [language, setLanguage] = useState('curl');
  const request = { url: client.url, caller, catalog, model, view, id };
  const variable = tokenVariable(caller);
  const isCurl = language === 'curl';
  return (
    <Dialog
      size="lg"
      title="Copy request"
      description={
        id === undefined ? 'The records of this view, from your own code.' : 'This record, from your own code.'
      }
      onClose={onClose}
    >
      <Row>
        <Segmented label="Language" value={language} onChange={setLanguage} options={LANGUAGES} />
      </Row>
      <CodeBlock
        wrap
        code={isCurl ? curlOf(request) : typescriptOf(request)}
        language={isCurl ? 'shell' : 'typescript'}
        copyLabel="Copy the request"
      />
      <Text tone="muted" size="sm">
        {variable && (
          <>
            Set <Code>{variable}</Code> to{' '}
            {caller ? 'an access token or API key of the user' : 'a service key of this tenant'}.{' '}
          </>
        )}
        {!isCurl && (
          <>
            <Code>terrace generate typescript --out client.ts</Code> writes the client.
          </>
        )}
      </Text>
    </Dialog>
  );
}
