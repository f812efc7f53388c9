namespace Glo.Benchmarks;

/// <summary>A person for the peers that need a key among the members. The key is the place of insertion, from 1.</summary>
public sealed class PersonRow
{
    public int Id { get; set; }

    public string Email { get; set; } = "";

    public string Name { get; set; } = "";

    public int Score { get; set; }

    public double Balance { get; set; }

    /// <summary>Ticks, which the peers store faster than a date, and without rounding.</summary>
    public long Joined { get; set; }

    internal long Checksum => Email.Length + Email[0] + Name.Length + Score + (long)Balance + (Joined % 1000);

    internal static PersonRow Of(Person person, int id) => new()
    {
        Id = id,
        Email = person.Email,
        Name = person.Name,
        Score = person.Score,
        Balance = person.Balance,
        Joined = person.Joined.Ticks,
    };
}
