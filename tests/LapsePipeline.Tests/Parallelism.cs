// Many tests spend their time waiting for another process.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
