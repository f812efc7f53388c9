using Glo.Engine;
using Glo.LowerSeam;

namespace Glo.Postgres;

/// <summary>A database in PostgreSQL: in the first schema of the connection's search path.</summary>
internal sealed class PostgresBackend : StoreBackend
{
    private readonly Location _location;

    public PostgresBackend(string location) => _location = Location.Parse(location);

    public PostgresBackend(NpgsqlDataSource dataSource) => _location = Location.Of(dataSource);

    public override bool IsShared => true;

    public override DatabaseAddress Address
    {
        get
        {
            string?[] names = [_location.Settings.Database, _location.Schema];
            string joined = string.Join('|', names.Where(name => !string.IsNullOrEmpty(name)));
            return new(joined.Length > 0 ? joined : null, _location.Hosts[0].Name, _location.Hosts[0].Port);
        }
    }

    public static bool IsOne(string location) => LocationText.IsOne(location);

    public override ITableStore OpenStore(IDatabaseOptions options, bool creates) => options.Key is null
        ? PostgresStore.Open(_location, options, creates)
        : throw new WrongKeyException(
            "On PostgreSQL, encryption is PostgreSQL's job: encrypt its disk, and use SSL Mode=VerifyFull. "
            + "Leave out GloOptions.Key.");
}
