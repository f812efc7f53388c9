namespace Glo.Benchmarks;

/// <summary>
/// Sixteen threads that each commit one object at a time. SQLite runs in both ways that a program would use it.
/// </summary>
internal static class WritersSuite
{
    private const int Writers = 16, Commits = 4000;

    public static void Run(WorkFolder folder) => Measurements.Of(warmUps: 1, rounds: 5, measurements =>
    {
        Share(Contender.Glo, isThreadSafe: true);
        Share(Contender.Sqlite, isThreadSafe: false);
        string path = folder.Next();
        List<SqliteContender> connections =
            [.. Enumerable.Range(0, Writers).Select(_ => new SqliteContender(path, Contender.LargeCache, isAlone: false))];
        Time(measurements, "SQLite, a connection each", connections[0],
            (writer, person) => connections[writer].InsertEach([person]));
        connections.ForEach(connection => connection.Dispose());
        Share(Contender.EfCore, isThreadSafe: false);
        Share(Contender.LiteDb, isThreadSafe: true);

        void Share(Contender contender, bool isThreadSafe)
        {
            using var db = contender.Open(folder.Next(), Contender.LargeCache);
            Time(measurements, contender.Name, db, (_, person) =>
            {
                lock (isThreadSafe ? person : (object)db)
                {
                    db.InsertEach([person]);
                }
            });
        }
    }).Print($"{Writers} writers");

    private static void Time(Measurements measurements, string name, IContender db, Action<int, Person> write)
    {
        Person[][] shares = [.. Person.Generate(Commits).Chunk(Commits / Writers)];
        measurements.Time("one commit", name, Commits, () => Threads.Sum(Writers, writer =>
        {
            Array.ForEach(shares[writer], person => write(writer, person));
            return shares[writer].Length;
        }));
        measurements.Agree("what was written", name, db.Scan());
    }
}
