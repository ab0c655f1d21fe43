// Many of these tests wait for another process or for a wire. With only one test to a processor, the processors would often stand idle.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
