import { useState, type ReactNode } from 'react';
import { Field, FormDialog, Textarea, useForm } from '../../kit/index.ts';

export interface DataStep {
  readonly up: string;
  readonly down: string;
}

interface DataStepDialogProps {
  readonly step: DataStep | undefined;
  readonly onChange: (step: DataStep) => void;
  readonly onClose: () => void;
}

export function DataStepDialog({ step, onChange, onClose }: DataStepDialogProps): ReactNode {
  const [up, setUp] = useState(step?.up ?? '');
  const [down, setDown] = useState(step?.down ?? '');
  const form = useForm(async () => onChange({ up, down }));
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      size="lg"
      title="Data step"
      description="SQL that runs within the deploy, against the new schema. The tables that change are locked meanwhile."
      submit="Add to the plan"
      disabled={!up.trim() || !down.trim()}
    >
      <Field label="SQL" hint="The tenant's tables are on the search path.">
        <Textarea mono rows={6} spellCheck={false} value={up} onChange={(event) => setUp(event.target.value)} />
      </Field>
      <Field label="Its reverse" hint="A rollback runs this.">
        <Textarea mono rows={6} spellCheck={false} value={down} onChange={(event) => setDown(event.target.value)} />
      </Field>
    </FormDialog>
  );
}
