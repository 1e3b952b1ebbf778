import { useEffect, useState } from 'react';

const SLOW_MS = 200;

/** True once the component has been there for a moment. What comes and goes sooner is not worth drawing or fetching for. */
export function useIsSlow(): boolean {
  const [isSlow, setSlow] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setSlow(true), SLOW_MS);
    return () => clearTimeout(timer);
  }, []);
  return isSlow;
}
