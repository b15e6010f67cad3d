import { Store, useStore } from "./store.js";

const stores = new Map<string, Store<unknown>>();

/** State that outlasts a visit to another page. Unlike a preference, it is gone when the console is opened anew. */
export function useKept<T>(key: string, initial: T): [T, (value: T) => void] {
  if (!stores.has(key)) stores.set(key, new Store<unknown>(initial));
  const store = stores.get(key) as Store<T>;
  return [useStore(store), store.set];
}
