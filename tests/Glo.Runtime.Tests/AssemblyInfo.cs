using Glo;

[assembly: GloSchema("Test")]
[assembly: Parallelizable(ParallelScope.Fixtures)]

// Many tests wait for a server or a timeout, so two cores can serve three.
[assembly: LevelOfParallelism(3)]
