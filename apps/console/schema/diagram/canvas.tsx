import '@xyflow/react/dist/base.css';
import {
  Background,
  Panel,
  ReactFlow,
  ReactFlowProvider,
  useReactFlow,
  useViewport,
  ViewportPortal,
} from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import { useEffect, useEffectEvent, useMemo, useState, type KeyboardEvent, type ReactNode } from 'react';
import { IconButton } from '../../kit/index.ts';
import styles from './diagram.module.css';
import { CARD_WIDTH, type Diagram, type Line } from './layout.ts';
import { neighboursOf } from './links.ts';
import { ModelCard, type ModelNode } from './model-card.tsx';

const NODE_TYPES = { model: ModelCard };
const FIT = { padding: '40px', maxZoom: 1 } as const;
/** Below this fields cannot be read, and a card shows its name alone. */
const FAR_ZOOM = 0.4;
const PAN = 80;
const ARROWS = new Map([
  ['ArrowLeft', [PAN, 0]],
  ['ArrowRight', [-PAN, 0]],
  ['ArrowUp', [0, PAN]],
  ['ArrowDown', [0, -PAN]],
]);

/** Crow's-foot marks. A card's edge is at x = 20. */
const MARKS = {
  one: 'M11,4 v12',
  optional: 'M14,4 v12 M3,10 a3.5,3.5 0 1 0 7,0 a3.5,3.5 0 1 0 -7,0',
  many: 'M9,10 L20,4 M9,10 L20,16',
};

interface CanvasProps {
  readonly diagram: Diagram;
  readonly chosen: string;
  readonly onChoose: (name: string) => void;
}

export function Canvas(props: CanvasProps): ReactNode {
  return (
    <ReactFlowProvider>
      <Flow {...props} />
    </ReactFlowProvider>
  );
}

function Flow({ diagram, chosen, onChoose }: CanvasProps): ReactNode {
  const flow = useReactFlow();
  const [ready, setReady] = useState(false);
  const near = useMemo(() => (chosen ? neighboursOf(chosen, diagram.lines) : undefined), [chosen, diagram]);
  const nodes = useMemo(
    () =>
      diagram.cards.map((card): ModelNode => {
        const {
          x,
          y,
          height,
          model: { name },
        } = card;
        const emphasis = name === chosen ? 'chosen' : near && !near.has(name) ? 'faded' : undefined;
        return { id: name, type: 'model', position: { x, y }, width: CARD_WIDTH, height, data: { card, emphasis } };
      }),
    [diagram, chosen, near],
  );

  const show = (names: ReadonlySet<string> | undefined): void => {
    void flow.fitView({ ...FIT, nodes: names && [...names].map((id) => ({ id })) });
  };
  const showChosen = useEffectEvent(() => show(near));
  useEffect(() => {
    // The panel that opens with a choice takes some of the width first.
    const timer = setTimeout(() => ready && showChosen(), 50);
    return () => clearTimeout(timer);
  }, [ready, near, diagram]);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [dx = 0, dy = 0] = ARROWS.get(event.key) ?? [];
    const { x, y, zoom } = flow.getViewport();
    if (dx || dy) void flow.setViewport({ x: x + dx, y: y + dy, zoom });
    else if (event.key === '+' || event.key === '=') void flow.zoomIn();
    else if (event.key === '-') void flow.zoomOut();
    else if (event.key === '0') show(undefined);
    else if (event.key === 'Escape') onChoose('');
    else return;
    event.preventDefault();
  };

  return (
    <Zoomed>
      <ReactFlow
        nodes={nodes}
        nodeTypes={NODE_TYPES}
        nodesDraggable={false}
        nodesConnectable={false}
        nodesFocusable={false}
        elementsSelectable={false}
        fitView
        fitViewOptions={FIT}
        minZoom={0.03}
        maxZoom={1.5}
        tabIndex={0}
        aria-label="Diagram of the models. Arrow keys pan, plus and minus zoom, and zero shows all."
        onKeyDown={onKeyDown}
        onInit={() => setReady(true)}
        onNodeClick={(_, { id }) => onChoose(id)}
        onPaneClick={() => onChoose('')}
      >
        <Background gap={20} color="var(--border-strong)" />
        <ViewportPortal>
          <Lines lines={diagram.lines} chosen={chosen} />
        </ViewportPortal>
        <Panel position="bottom-left" className={styles.controls}>
          <IconButton icon={Plus} label="Zoom in" onClick={() => void flow.zoomIn()} />
          <IconButton icon={Minus} label="Zoom out" onClick={() => void flow.zoomOut()} />
          <IconButton icon={Maximize} label="Show all" onClick={() => show(undefined)} />
        </Panel>
      </ReactFlow>
    </Zoomed>
  );
}

/** Only this renders again as the view moves. */
function Zoomed({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <div className={styles.canvas} data-far={useViewport().zoom < FAR_ZOOM}>
      {children}
    </div>
  );
}

function Lines({ lines, chosen }: { readonly lines: readonly Line[]; readonly chosen: string }): ReactNode {
  return (
    <svg className={styles.lines} aria-hidden>
      {Object.entries(MARKS).map(([name, shape]) => (
        <marker
          key={name}
          id={`end-${name}`}
          markerUnits="userSpaceOnUse"
          markerWidth={20}
          markerHeight={20}
          refX={20}
          refY={10}
          orient="auto-start-reverse"
        >
          <path d={shape} className={styles.end} />
        </marker>
      ))}
      {lines.map(({ id, path, parent, child }) => (
        <path
          key={id}
          d={path}
          className={styles.line}
          data-emphasis={chosen && ([parent.model, child.model].includes(chosen) ? 'chosen' : 'faded')}
          markerStart={`url(#end-${parent.cardinality})`}
          markerEnd={`url(#end-${child.cardinality})`}
        />
      ))}
    </svg>
  );
}
