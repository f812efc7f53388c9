using Glo;

[assembly: GloSchema("Shop")]
[assembly: Parallelizable(ParallelScope.Fixtures)]
