import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { sampled, type Sample } from '#telemetry';

const COUNTS = `
  SELECT json_build_object('mode', mode, 'status', status) AS labels, count(*)::integer AS value
    FROM terrace.tenants GROUP BY mode, status`;

@Injectable()
export class TenantMetrics {
  constructor({ metrics, registry }: Host) {
    const read = (): Promise<Sample[]> => registry.query<Sample>({ text: COUNTS });
    sampled(metrics, 'terrace_tenants', 'Tenants, in the installation.', read, ['mode', 'status']);
  }
}
