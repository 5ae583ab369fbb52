\\ What someone would do in PARI/GP: count the paths, then guess their equation. It proves nothing.
\\ A move is [from, to, rise, first barred height, how many are barred, the gap between them].

counts(moves, ends, stride, terms) =
{
  my(states = vecmax([max(m[1], m[2]) | m <- moves]), width = stride * (terms - 1));
  my(up = vecmax([m[3] | m <- moves]), down = -vecmin([m[3] | m <- moves]));
  my(top = width * up * down \ (up + down) + up + 1, zero = vector(top));
  my(now = vector(states, s, zero), found = vector(terms));
  now[1][1] = 1;
  for(n = 0, width,
    if(n % stride == 0, found[n / stride + 1] = vecsum([now[s][1] | s <- ends]));
    my(later = vector(states, s, zero));
    foreach(moves, m,
      my(v = now[m[1]]);
      forstep(h = m[4] + 1, min(top, m[4] + m[5] * m[6]), m[6], v[h] = 0);
      later[m[2]] += if(m[3] >= 0,
        concat(vector(m[3]), v[1 .. top - m[3]]),
        concat(v[1 - m[3] .. top], vector(-m[3]))));
    now = later);
  found;
}

\\ `sizes` are the degrees in A and in x to try, in order.
guess(moves, ends, stride, sizes) =
{
  foreach(sizes, size,
    my(terms = (size[1] + 1) * (size[2] + 1) + 12);
    my(found = seralgdep(Ser(counts(moves, ends, stride, terms), 'A), size[1], size[2]));
    if(found, return(substvec(found, ['x, 'A], ['A, 'x]))));
  error("no equation");
}
