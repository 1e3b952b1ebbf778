import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { useMemo, type KeyboardEvent, type ReactNode } from 'react';
import { CodeEditor } from '../../kit/code-editor.tsx';
import { expressionLanguage } from '../language/highlight.ts';
import { suggestInCondition } from '../language/suggest-expression.ts';
import { Vocabulary } from '../language/vocabulary.ts';
import { useLiveSchema } from '../live-schema.ts';
import { completion } from './completion.ts';
import styles from './schema-editor.module.css';

interface ExpressionInputProps {
  readonly label: string;
  /** The name of the model whose rows the condition is about. */
  readonly model: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly onSubmit?: () => void;
}

/** A condition that is pasted from several lines arrives as one. */
const oneLine = [
  EditorView.clipboardInputFilter.of((text) => text.replaceAll(/\s*[\r\n]\s*/g, ' ')),
  EditorState.transactionFilter.of((change) => (change.newDoc.lines > change.startState.doc.lines ? [] : change)),
  EditorView.lineWrapping,
];

export function ExpressionInput({ model, onSubmit, ...props }: ExpressionInputProps): ReactNode {
  const source = useLiveSchema().data?.source ?? '';
  const extensions = useMemo(() => {
    let vocabulary: Vocabulary | undefined;
    return [
      expressionLanguage,
      oneLine,
      completion((text, position) => suggestInCondition(text, position, (vocabulary ??= Vocabulary.of(source)), model)),
    ];
  }, [source, model]);
  // Ahead of the editor, whose own Enter closes the list of completions.
  const onKeyDown = ({ key, target, nativeEvent }: KeyboardEvent): void => {
    const isChoosing = target instanceof Element && target.hasAttribute('aria-activedescendant');
    if (key === 'Enter' && !isChoosing && !nativeEvent.isComposing) onSubmit?.();
  };
  return (
    <div className={styles.expression} onKeyDownCapture={onKeyDown}>
      <CodeEditor {...props} plain extensions={extensions} />
    </div>
  );
}
