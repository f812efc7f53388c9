namespace Glo.Tests;

[Persistent]
internal abstract partial class Animal
{
    [Indexed(Unique = true)] public string? Tag { get; set; }

    [Indexed] public int Age { get; set; }

    public Animal? Friend { get; set; }
}

[Persistent]
internal partial class Dog : Animal
{
    [Indexed] public string Breed { get; set; } = "";
}

[Persistent]
internal sealed partial class Puppy : Dog;

[Persistent]
internal sealed partial class Cat : Animal
{
    public int Lives { get; set; } = 9;
}
