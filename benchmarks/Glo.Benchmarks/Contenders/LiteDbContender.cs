using LiteDB;

namespace Glo.Benchmarks;

/// <summary>
/// LiteDB with ordinal collation and documents mapped by hand. It tracks nothing, and its commits do not flush.
/// </summary>
internal sealed class LiteDbContender : IContender
{
    private readonly LiteDatabase _db;
    private readonly ILiteCollection<BsonDocument> _people;
    private int _lastId;

    public LiteDbContender(string folder)
    {
        _db = new LiteDatabase(
            new ConnectionString { Filename = Path.Combine(folder, "people.db"), Collation = Collation.Binary });
        _people = _db.GetCollection("people");
        _people.EnsureIndex("email", unique: true);
        _people.EnsureIndex("score");
    }

    public void InsertAll(Person[] people) => InBulk(() => _people.Insert(people.Select(NewDocument)));

    public void InsertEach(Person[] people) => Array.ForEach(people, person => _people.Insert(NewDocument(person)));

    public long GetById(int[] places, bool isTracked) => places.Sum(place => Checksum(_people.FindById(place + 1)));

    public long GetByEmail(string[] emails, bool isTracked) =>
        emails.Sum(email => Checksum(_people.FindOne("email = @0", email)));

    public long ReadRanges(int[] leastScores, int width) =>
        leastScores.Sum(
            least => _people.Query().Where("score BETWEEN @0 AND @1", least, least + width - 1).ToEnumerable().Sum(Checksum));

    public long Scan() => _people.FindAll().Sum(Checksum);

    public long Filter(double limit) => _people.Query().Where("balance < @0", limit).ToEnumerable().Sum(Checksum);

    public void UpdateAll(Update[] updates) => InBulk(() => _people.Update(Array.ConvertAll(updates, update =>
    {
        var document = _people.FindById(update.Place + 1);
        (document["score"], document["balance"]) = (update.Score, update.Balance);
        return document;
    })));

    public void DeleteAll(int[] places) => InBulk(() => Array.ForEach(places, place => _people.Delete(place + 1)));

    public void Dispose() => _db.Dispose();

    private static long Checksum(BsonDocument document) => new PersonRow
    {
        Email = document["email"].AsString,
        Name = document["name"].AsString,
        Score = document["score"].AsInt32,
        Balance = document["balance"].AsDouble,
        Joined = document["joined"].AsInt64,
    }.Checksum;

    private BsonDocument NewDocument(Person person) => new()
    {
        ["_id"] = Interlocked.Increment(ref _lastId),
        ["email"] = person.Email,
        ["name"] = person.Name,
        ["score"] = person.Score,
        ["balance"] = person.Balance,
        ["joined"] = person.Joined.Ticks,
    };

    private void InBulk(Action write)
    {
        _db.BeginTrans();
        write();
        _db.Commit();
        _db.Checkpoint();
    }
}
