namespace Glo.Benchmarks;

/// <summary>A database of people. Each read builds whole objects and returns the sum of their checksums.</summary>
internal interface IPeople : IDisposable
{
    /// <summary>One transaction. An embedded database takes it through to the pages of its main file.</summary>
    void InsertAll(Person[] people);

    long Scan();
}

/// <summary>A database on a server, used as a web application would use it.</summary>
internal interface IRemoteContender : IPeople
{
    Task InsertEachAsync(Person[] people);

    Task<long> GetByIdAsync(int[] places);
}

/// <summary>A database on PostgreSQL, with the work that round trips and other writers make costly.</summary>
internal interface IPostgresContender : IRemoteContender
{
    /// <summary>Gets each person, gives it a new score and balance, and commits.</summary>
    Task UpdateEachAsync(Update[] updates);

    /// <inheritdoc cref="IContender.Filter"/>
    long Filter(double limit);

    /// <summary>Inserts in a transaction of another client, which stays open until the result is disposed.</summary>
    IDisposable InsertWithoutCommit(Person[] people);
}

/// <summary>A database that is used with blocking calls.</summary>
internal interface IContender : IPeople
{
    /// <summary>One commit for each.</summary>
    void InsertEach(Person[] people);

    /// <summary>Finds people by their place in the order of insertion.</summary>
    long GetById(int[] places, bool isTracked);

    long GetByEmail(string[] emails, bool isTracked);

    long ReadRanges(int[] leastScores, int width);

    /// <summary>Those whose balance, which has no index, is below a limit.</summary>
    long Filter(double limit);

    /// <summary>Gives people a new score and balance in one transaction.</summary>
    void UpdateAll(Update[] updates);

    void DeleteAll(int[] places);
}

internal readonly record struct Update(int Place, int Score, double Balance);
