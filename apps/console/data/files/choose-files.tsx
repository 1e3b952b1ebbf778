import { useRef, useState, type ComponentProps, type DragEvent, type ReactNode } from 'react';
import { Button } from '../../kit/index.ts';

interface Props extends ComponentProps<typeof Button> {
  readonly accept?: string;
  readonly multiple?: boolean;
  readonly onChoose: (files: File[]) => void;
}

export function ChooseFiles({ accept, multiple, onChoose, ...button }: Props): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <Button {...button} onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        hidden
        accept={accept}
        multiple={multiple}
        onChange={({ target }) => {
          onChoose([...(target.files ?? [])]);
          // Or choosing the same file again would be no change.
          target.value = '';
        }}
      />
    </>
  );
}

/** The props that let an element take dropped files. It has `data-over` while they are held above it. */
export function useDrop(onDrop: ((files: File[]) => void) | undefined): ComponentProps<'div'> & { 'data-over'?: true } {
  const [isOver, setOver] = useState(false);
  if (!onDrop) return {};
  const ofFiles = (handle: (event: DragEvent) => void) => (event: DragEvent) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    event.stopPropagation();
    handle(event);
  };
  return {
    'data-over': isOver || undefined,
    onDragOver: ofFiles(() => setOver(true)),
    onDragLeave: () => setOver(false),
    onDrop: ofFiles(({ dataTransfer }) => {
      setOver(false);
      onDrop([...dataTransfer.files]);
    }),
  };
}
