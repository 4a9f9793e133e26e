/** Computes the value for each key once. A remembered promise also joins callers who ask while it is pending. */
export function remembered<K, T>(memory: Map<K, T>, key: K, compute: () => T): T {
  if (!memory.has(key)) memory.set(key, compute());
  return memory.get(key) as T;
}
