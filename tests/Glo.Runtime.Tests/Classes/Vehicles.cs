namespace Glo.Tests;

internal interface IWheeled
{
    int Wheels { get; }
}

/// <summary>Its subclasses override, hide and reimplement its stored properties, and it has an order of its own.</summary>
[Persistent]
internal partial class Vehicle : IWheeled, IComparable<Vehicle>
{
    [Indexed] public virtual int Speed { get; set; }

    [Indexed] public int Wheels { get; set; }

    public virtual Vehicle? Trailer { get; set; }

    public virtual List<string> Plates { get; set; } = [];

    public static bool operator <(Vehicle? left, Vehicle? right) => left?.Wheels < right?.Wheels;

    public static bool operator >(Vehicle? left, Vehicle? right) => left?.Wheels > right?.Wheels;

    public int CompareTo(Vehicle? other) => other is null ? 1 : other.Wheels.CompareTo(Wheels);
}

[Persistent]
internal partial class Car : Vehicle
{
    public override int Speed => base.Speed;

    public override Vehicle? Trailer => Wheels > 0 ? base.Trailer : this;

    public override List<string> Plates => [.. base.Plates, "car"];
}

[Persistent]
internal sealed partial class Racer : Car
{
    [Transient] private int _boost;

    public override int Speed => base.Speed * _boost;

    partial void OnLoaded() => _boost = 2;
}

[Persistent]
internal sealed partial class Truck : Vehicle, IWheeled
{
    private int _limit;

    public override int Speed { get => _limit; set => _limit = value; }

    public new int Wheels => base.Wheels + 2;

    int IWheeled.Wheels => -base.Wheels;
}

[Embedded]
internal partial class Fare
{
    public virtual int Cents { get; set; }
}

[Embedded]
internal sealed partial class ReturnFare : Fare
{
    public override int Cents => 2 * base.Cents;
}
