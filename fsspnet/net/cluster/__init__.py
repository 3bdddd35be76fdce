"""One network across processes: shards in workers, and a coordinator that holds the barrier."""
