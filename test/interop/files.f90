! With no argument, writes one matrix in every way that Fortran can. With one, checks the service's replies against it.
program files
  implicit none
  integer, parameter :: dp = kind(1d0)
  real(dp) :: a(3, 2), back(3, 2), by_rows(2, 3)
  integer :: unit, i

  a = reshape([1 / 3d0, -2.5d-120, 7d105, 0.1d0, -4d0, 123456.789d0], shape(a))
  if (command_argument_count() > 0) then
    open (newunit=unit, file='reply.fortran', form='unformatted', status='old')
    read (unit) back
    open (newunit=unit, file='reply.raw', access='stream', status='old')
    read (unit) by_rows
    print '(2L1)', all(back == a), all(transpose(by_rows) == a)
    stop
  end if

  open (newunit=unit, file='stream.bin', access='stream')
  write (unit) a
  open (newunit=unit, file='whole.dat', form='unformatted')
  write (unit) 3, 2
  write (unit)
  write (unit) a
  open (newunit=unit, file='big-endian.dat', form='unformatted', convert='big_endian')
  do i = 1, 3
    write (unit) a(i, :)
  end do
  open (newunit=unit, file='listed.txt')
  do i = 1, 3
    write (unit, *) a(i, :)
  end do
  open (newunit=unit, file='formatted.txt')
  write (unit, '(D26.17, ES26.16)') (a(i, :), i=1, 3)
  open (newunit=unit, file='complex.txt')
  do i = 1, 3
    write (unit, *) cmplx(a(i, 1), a(i, 2), dp)
  end do
end program
